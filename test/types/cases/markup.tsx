import { html } from 'hono/html'
import type { FC } from 'hono/jsx'
import { definePortlet } from 'portlet-hub/server'

const Item: FC<{ name: string }> = async ({ name }) => <li>{name}</li>

definePortlet({
  name: 'markup',
  dependencies: [{ name: 'chart', markup: <script src="/chart.js" /> }],
  head: (c) => <script nonce={c.nonce} />,
  render: {
    view: (c) => <a href={c.renderUrl()}>{c.state.getValue('n')}</a>,
    async edit(c) {
      const { action, fields } = c.renderForm()
      return <form action={action}>{fields}</form>
    },
    list: () => ['a', 'b'].map((name) => <Item name={name} />),
    parts: () => [html`<br>`, 'text'],
    maybe: (c) => c.user && <Item name={c.user.id} />,
    // @ts-expect-error: an object is not markup
    wrong: () => ({ text: 'a' }),
  },
})

import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'

export const counter = definePortlet({
  name: 'counter',
  preferences: { step: ['1'] },
  render: (c) => html`
    <p>Count: ${c.state.getValue('count', '0')}</p>
    <a href="${c.renderUrl({ parameters: { count: '100' } })}">Jump</a>
    <form method="post" action="${c.actionUrl({ name: 'add' })}"><button>Add</button></form>
    <form method="post" action="${c.actionUrl({ name: 'step' })}"><input name="step"><button>Save</button></form>`,
  action: {
    add(c) {
      const count = Number(c.state.getValue('count', '0')) + Number(c.preferences.getValue('step'))
      c.state.setValue('count', `${count}`)
      c.publish('counted', { count })
    },
    async step(c) {
      c.preferences.setValue('step', c.parameters.getValue('step', ''))
      await c.preferences.store()
      c.preferences.setValue('step', 'never stored')
    },
  },
  resource: (c) => Response.json({ count: c.state.getValue('count', '0') }),
})

/** Keeps what it was sent in the session, and sets a cookie of its own. */
export const uploader = definePortlet({
  name: 'uploader',
  render: (c) => html`<p>${c.session.get<string>('got') ?? 'Nothing yet'}</p>
    <form method="post" enctype="multipart/form-data" action="${c.actionUrl()}">
      <input name="note" value="none"><input type="file" name="file" multiple><input type="submit">
    </form>`,
  async action(c) {
    const files = await Promise.all(c.files.getAll('file').map(async (file) => `${file.name}=${await file.text()}`))
    c.session.set('got', [c.parameters.getValue('note'), ...files].join(' '))
    c.setCookie('uploaded', 'yes', { maxAge: files.length ? 60 : 0 })
  },
  resource: (c) => Response.json({ got: c.session.get('got'), cookie: c.request.headers.get('cookie') }),
})

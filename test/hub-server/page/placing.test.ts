import { html } from 'hono/html'
import { jsx } from 'hono/jsx'
import { createPortal, definePortlet, type Template } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { expect, test } from 'vitest'

const text = definePortlet({ name: 'text', render: (c) => `[${c.namespace}]` })
const windows = { a: text, b: text, c: text }

test.each<[string, Template]>([
  [
    'html',
    ({ head, layout, window }) =>
      html`<html><head>${head}</head><body>${window('b')}${layout}${window('a')}</body></html>`,
  ],
  [
    'JSX',
    ({ head, layout, window }) => jsx('html', null, ...([head, window('b'), layout, window('a')] as never[])) as never,
  ],
])('the layout leaves out the windows that a template in %s places itself, before it or after', async (_, template) => {
  const page = await openPage({ pages: [{ path: '/', windows, layout: [['a', 'b'], 'c'], template }] })
  expect(page.html.match(/\[\w\]/g)).toEqual(['[b]', '[c]', '[a]'])
  expect(page.html.match(/portal-(row|column)/g)).toEqual(['portal-row', 'portal-column'])
})

test('a window with titleBar: false has no bar, on the page or in a reply', async () => {
  const page = await openPage({ pages: [{ path: '/', windows: { a: { portlet: text, titleBar: false }, b: text } }] })
  expect(['a', 'b'].map((id) => !!page.element(id).parentElement!.querySelector('.portlet-bar'))).toEqual([false, true])

  const stamp = /"stamp":"(\w+)"/.exec(page.html)![1]
  const reply = await (await page.fetch(`/?hub-do=refresh&hub-show=a,b&hub-page=${stamp}`)).json()
  expect(reply.windows.map(({ markup }: any) => markup.includes('portlet-bar'))).toEqual([false, true])
})

test("head sets the page's title, as text, and the last window's counts", async () => {
  const titled = (title: string) => definePortlet({ ...text, head: (c) => c.setPageTitle(title) })
  const page = await openPage({
    pages: [{ path: '/', title: 'Order', windows: { a: titled('First'), b: titled('<Order> 7'), c: text } }],
  })
  expect(page.html).toContain('<title>&lt;Order&gt; 7</title>')
  expect(page.html).toMatch(/<h1[^>]*>&lt;Order&gt; 7</)
})

test('a windows function may leave a window undefined, and a fixed page may not', async () => {
  const page = await openPage({ pages: [{ path: '/', windows: ({ user }) => ({ a: text, b: user && text }) }] })
  expect([page.html.match(/\[\w\]/g), page.errors]).toEqual([['[a]'], []])
  expect(() => createPortal({ pages: [{ path: '/', windows: { b: undefined } }] })).toThrow('window "b"')
})

import { html, raw } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { showing } from '../../support/sample-portlets.js'
import { eventually, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

const post = (c: RenderContext, fields: string) =>
  html`<form id="f" method="post" action="${c.actionUrl({ name: 'first' })}">${raw(fields)}</form>`
const GO = '<button id="go">Go</button>'

const FORMS: Record<string, (c: RenderContext) => unknown> = {
  formaction: (c) =>
    post(c, `<button id="go" name="b" value="1" formaction="${c.actionUrl({ name: 'second' })}">Go</button>`),
  'formmethod="post"': (c) =>
    html`<form action="${c.actionUrl()}"><input name="q" value="x"><button id="go" formmethod="POST">Go</button></form>`,
  'formmethod="get"': (c) =>
    post(
      c,
      `${c.renderForm().fields}<textarea name="q">a\nb</textarea><button id="go" formmethod="get" formaction="${c.renderForm().action}">Go</button>`,
    ),
  formenctype: (c) =>
    post(c, '<input name="q" value="x"><button id="go" formenctype="multipart/form-data">Go</button>'),
  'form=': (c) =>
    html`${post(c, '<input name="in" value="1">')}<input form="f" name="out" value="2"><button id="go" form="f" name="b" value="3">Go</button>`,
  'fields named like the members of a form': (c) =>
    post(
      c,
      ['action', 'method', 'elements', 'target', 'enctype', 'submit', 'id', 'getAttribute', 'hasAttribute']
        .map((name) => `<input name="${name}" value="${name}!">`)
        .join('') + GO,
    ),
  'a multiple select': (c) =>
    post(
      c,
      `<select multiple name="s"><option selected>a<option>b<option selected>c<option selected disabled>d</select>${GO}`,
    ),
  'a disabled fieldset': (c) =>
    post(
      c,
      `<fieldset disabled><legend><input name="legend" value="1"></legend><input name="off" value="2"></fieldset>${GO}`,
    ),
  'checkboxes, line breaks and a second button': (c) =>
    post(
      c,
      `<input type="checkbox" name="on" checked><input type="checkbox" name="off"><textarea name="t">a\nb</textarea><button name="other">No</button>${GO}`,
    ),
  'a parameter appended to the action URL': (c) =>
    html`<form method="post" action="${c.actionUrl({ actionParameters: { q: 'own' } })}&q=appended"><input name="q" value="field">${raw(GO)}</form>`,
}

describe('a form sends the same through the hub as by a native submit', () => {
  it.each(Object.keys(FORMS))('with %s', async (kind) => {
    const seen: unknown[] = []
    const a = showing(
      (c) => {
        if (c.state.getValue('q')) seen.push(c.state.parameters)
        return html`<div id="around">${FORMS[kind]!(c)}</div>`
      },
      {
        action: ({ parameters }) => seen.push(parameters.getNames().map((name) => [name, parameters.getValues(name)])),
      },
    )
    const { tab, site } = await open({ a })
    await tab.click('#go')
    await eventually(() => seen.length).toBe(1)
    await tab.idle()
    expect(site.requests.filter((request) => request === 'page')).toHaveLength(1)
    expect(await tab.text('.portlet-alert')).toBe('')

    await tab.page.goto(site.url)
    await tab.read(`document.querySelector('#around').dataset.portletReload = ''`)
    await tab.loading(() => tab.click('#go'))
    expect(seen).toEqual([seen[1], seen[1]])
  })
})

describe('the browser is left to handle', () => {
  const next = (c: RenderContext) => c.renderUrl({ parameters: { page: '2' } })
  const link = (c: RenderContext, attributes = '') => html`<a id="go" href="${next(c)}" ${raw(attributes)}>Go</a>`

  /** Clicks `#go`, and says whether the hub took the event. The browser's own handling is then called off. */
  async function isTaken(markup: (c: RenderContext) => unknown, type = 'click', init = {}) {
    const a = showing((c) => html`${markup(c)}`, { action() {}, resource: () => new Response('') })
    const { tab } = await open({ a })
    return tab.read(`portlet.register('a').then((client) => new Promise((resolve) => {
      // Added while the event is on its way, and so after the hub's own.
      document.addEventListener('${type}', () => addEventListener('${type}', (event) => {
        resolve(client.isInProgress())
        event.preventDefault()
      }))
      const init = { bubbles: true, cancelable: true, ...${JSON.stringify(init)} }
      document.querySelector('#go').dispatchEvent(new MouseEvent('click', init))
    }))`)
  }

  it('neither a plain link nor a plain form', async () => {
    expect(await isTaken(link)).toBe(true)
    expect(await isTaken((c) => post(c, GO), 'submit')).toBe(true)
  })

  it.each([{ ctrlKey: true }, { metaKey: true }, { shiftKey: true }, { altKey: true }, { button: 1 }])(
    'a click with %o',
    async (init) => expect(await isTaken(link, 'click', init)).toBe(false),
  )

  it.each<[string, (c: RenderContext) => unknown]>([
    ['a target', (c) => link(c, 'target="_blank"')],
    ['the target of a <base>', (c) => html`<base target="_blank">${link(c)}`],
    ['download', (c) => link(c, 'download')],
    ['data-portlet-reload', (c) => link(c, 'data-portlet-reload')],
    ['a handler that prevented the default', (c) => link(c, 'onclick="return false"')],
    ['another site’s address', (c) => html`<a id="go" href="http://localhost:1${next(c)}">Go</a>`],
    ['another page’s address', (c) => html`<a id="go" href="${next(c).replace('/page', '/other')}">Go</a>`],
    ['a resource’s address', (c) => html`<a id="go" href="${c.resourceUrl()}">Go</a>`],
  ])('a link with %s', async (_, markup) => expect(await isTaken(markup)).toBe(false))

  it.each<[string, (c: RenderContext) => unknown]>([
    ['method="dialog"', (c) => html`<dialog open><form method="dialog" action="${next(c)}">${raw(GO)}</form></dialog>`],
    ['formtarget', (c) => post(c, '<button id="go" formtarget="_blank">Go</button>')],
    ['data-portlet-reload on its button', (c) => post(c, '<button id="go" data-portlet-reload>Go</button>')],
    ['a handler that prevented the default', (c) => html`<div onsubmit="return false">${post(c, GO)}</div>`],
    ['a resource’s address', (c) => html`<form method="post" action="${c.resourceUrl()}">${raw(GO)}</form>`],
  ])('a form with %s', async (_, markup) => expect(await isTaken(markup, 'submit')).toBe(false))
})

import { html, raw } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { createGate, eventually, useBrowser } from '../../support/tab.js'
import { pageLoads, WAYS } from '../../support/updates.js'

const { open } = useBrowser()

describe('data-portlet-confirm', () => {
  const a = definePortlet({
    name: 'a',
    render: (c) => html`<output>${c.state.getValue('did')}</output>
      <a id="link" href="${c.renderUrl({ parameters: { did: 'link' } })}" data-portlet-confirm="Link?"><b>Link</b></a>
      <a id="away" href="/elsewhere" data-portlet-confirm="Leave?">Away</a>
      <button id="plain" type="button" data-portlet-confirm="Plain?" onclick="asked.push('clicked')">Plain</button>
      <form method="post" action="${c.actionUrl()}" data-portlet-confirm="Form?"><input id="text">
        <button id="form" name="did" value="form">Form</button>
        <button id="own" name="did" value="own" data-portlet-confirm="Own?">Own</button>
      </form>`,
    action: (c) => c.state.setValue('did', c.parameters.getValue('did', '')),
  })

  test('asks once, and nothing happens after a no', async () => {
    const { tab, site } = await open({ a })
    await tab.read('window.asked = []; window.answer = false; confirm = (text) => asked.push(text) && answer; true')
    for (const id of ['link', 'away', 'plain', 'form', 'own']) await tab.click(`#${id}`)
    await tab.type('#text', '\n')
    expect([await tab.read('asked.splice(0)'), site.requests]).toEqual([
      ['Link?', 'Leave?', 'Plain?', 'Form?', 'Own?', 'Form?'],
      ['page'],
    ])
    await tab.read('answer = true')
    for (const id of ['link', 'form', 'own']) {
      await tab.click(`#${id}`)
      await tab.shows('output', id)
    }
    await tab.click('#plain')
    expect(await tab.read('asked')).toEqual(['Link?', 'Form?', 'Own?', 'Plain?', 'clicked'])
  })
})

describe.each(WAYS)('data-portlet-autosubmit in a window that is %s', (_, script) => {
  function search(ms: number, wait = async (_q: string): Promise<unknown> => 0) {
    return definePortlet({
      name: 'search',
      async render(c) {
        const q = c.state.getValue('q') ?? ''
        await wait(q)
        const { action, fields } = c.renderForm()
        return html`<form action="${action}" data-portlet-autosubmit="${ms}">${fields}<input id="q" name="q" value="${q.trim()}">
          <input type="checkbox" id="box" name="box" ${c.state.getValue('box') && 'checked'}></form>
          <output>${q}</output><a id="clear" href="${c.renderUrl()}">Clear</a>${raw(script)}`
      },
    })
  }

  test('sends a burst once, keeps a space that the server trims, and makes one history entry', async () => {
    const { tab, site } = await open({ a: search(600) })
    await tab.type('#q', 'red ')
    await tab.shows('output', 'red ')
    await tab.page.keyboard.type('tea')
    await tab.shows('output', 'red tea')
    expect(site.requests).toEqual(['page', 'refresh', 'refresh'])
    await tab.click('#box')
    await eventually(tab.query).toBe('?a.box=on&a.q=red+tea')
    await tab.idle()
    await tab.read('history.go(-2)')
    await tab.shows('output', '')
    expect([await tab.property('#q', 'value'), pageLoads(site)]).toEqual(['', 1])
  })

  test('loses no keystroke to a slow answer, and a link can still clear it', async () => {
    const gate = createGate()
    const { tab } = await open({ a: search(0, async (q) => q === 'a' && gate.pass()) })
    await tab.type('#q', 'a')
    await gate.reached
    await tab.page.keyboard.type('b c')
    gate.open()
    await tab.page.keyboard.type(' d e f')
    await tab.shows('output', 'ab c d e f')
    expect([await tab.property('#q', 'value'), await tab.focused()]).toEqual(['ab c d e f', 'q'])
    await tab.idle()
    await tab.click('#clear')
    await tab.shows('output', '')
    expect(await tab.property('#q', 'value')).toBe('')
  })

  test('saves a POST form in order, even when the text returns to an earlier one, and waits while it is invalid', async () => {
    const gate = createGate()
    const saved: string[] = []
    const a = definePortlet({
      name: 'note',
      render: (c) =>
        html`<form method="post" action="${c.actionUrl()}"><input id="q" name="q" value="${saved.at(-1)}" pattern="[a-z]*" data-portlet-autosubmit="0"></form>${raw(script)}`,
      action: (c) => gate.pass().then(() => saved.push(c.parameters.getValue('q', ''))),
    })
    const { tab } = await open({ a })
    for (const text of ['a', 'ab', 'a1', 'a']) {
      await tab.read(
        `new Promise((resolve) => { q.value = '${text}'; q.dispatchEvent(new Event('input', { bubbles: true })); setTimeout(resolve, 20) })`,
      )
    }
    gate.open()
    await eventually(() => saved).toEqual(['a', 'ab', 'a'])
    await tab.idle()
    expect(await tab.property('#q', 'value')).toBe('a')
  })
})

test('data-portlet-replace adds no history entry for a link, a form, a redirect or another page', async () => {
  const a = definePortlet({
    name: 'a',
    render: (
      c,
    ) => html`<div data-portlet-replace><output>${c.state.getValue('n')}</output><a id="link" href="${c.renderUrl({ parameters: { n: 1 } })}">Link</a>
      <form method="post" action="${c.actionUrl()}"><button id="post">Post</button><button id="go" name="go" value="1">Go</button></form>
      <a id="away" href="/elsewhere">Away</a></div>`,
    action: (c) =>
      c.parameters.getValue('go')
        ? c.redirect(c.pageUrl('/page', { windows: { a: { n: 3 } } }))
        : c.state.setValue('n', '2'),
  })
  const { tab } = await open({ a })
  const length = await tab.read('history.length')
  for (const [index, id] of ['link', 'post', 'go'].entries()) {
    await tab.click(`#${id}`)
    await tab.shows('output', `${index + 1}`)
  }
  await tab.loading(() => tab.click('#away'))
  expect(await tab.read('history.length')).toBe(length)
})

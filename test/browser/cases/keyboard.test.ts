import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { notes, showing } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

describe('focus stays in the window', () => {
  it.each([
    ['on a button that is still there', html`<button id="go">Again</button>`, 'go'],
    ['on a button that has a new parent', html`<p><button id="go">Go</button></p>`, 'go'],
    ['when the button has gone', html`Done`, 'portlet-hub-window-a'],
    ['when the button is disabled', html`<button id="go" disabled>Go</button>`, 'portlet-hub-window-a'],
    ['when the button is out of sight', html`<p hidden><button id="go">Go</button></p>`, 'portlet-hub-window-a'],
    ['when a style hides the button', html`<button id="go" style="display: none">Go</button>`, 'portlet-hub-window-a'],
  ])('%s', async (_, after, focused) => {
    const a = showing(
      (c) =>
        html`<form method="post" action="${c.actionUrl()}">${c.state.getValue('done') ? after : html`<button id="go">Go</button>`}</form>`,
      { action: (c) => c.state.setValue('done', '1') },
    )
    const { tab } = await open({ a })
    await tab.page.focus('#go')
    await tab.page.keyboard.press('Enter')
    await eventually(tab.query).toBe('?a.done=1')
    await tab.idle()
    expect(await tab.focused()).toBe(focused)
  })

  it('when the button disabled itself for the time of the request', async () => {
    const gate = createGate()
    const { tab } = await open({ a: notes(gate.pass) })
    await tab.read(`addEventListener('submit', ({ submitter }) => { submitter.disabled = true; submitter.blur() })`)
    await tab.click('#a-save')
    await gate.reached
    gate.open()
    await tab.idle()
    expect(await tab.focused()).toBe('portlet-hub-window-a')
    expect(await tab.property('#a-save', 'disabled')).toBe(false)
  })

  it('when a title bar control hides itself', async () => {
    const { tab } = await open({ a: notes() })
    await tab.page.focus('[data-state=minimized]')
    await tab.page.keyboard.press('Enter')
    await tab.until(`document.querySelector('[data-window-state=minimized]')`)
    expect(await tab.focused()).toBe('portlet-hub-window-a')
  })
})

it('a window is aria-busy while it waits, and its failure goes into an alert that was there before', async () => {
  const gate = createGate()
  const { tab } = await open({
    a: notes(() => gate.pass().then(() => Promise.reject(new Error('secret')))),
    b: notes(),
  })
  await tab.read(`window.region = document.querySelector('${frameOf('a')} [role=alert]'); true`)
  await tab.type('#a-text', '\n')
  await gate.reached
  expect(await tab.read(`[...document.querySelectorAll('[aria-busy=true]')].map(({ id }) => '#' + id)`)).toEqual([
    frameOf('a'),
  ])

  gate.open()
  await tab.idle()
  expect(await tab.read('region.isConnected && region.textContent')).toMatch(/^That didn't work\.(?!.*secret)/)
  expect(await tab.focused()).toBe('a-text')
})

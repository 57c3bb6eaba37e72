import { html } from 'hono/html'
import { expect, it } from 'vitest'
import { openLine } from '../../support/line.js'
import { pager, showing, stepper } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, serveSite, useBrowser } from '../../support/tab.js'
import { pageLoads, post, stepOf } from '../../support/updates.js'

const { open, openTab } = useBrowser()

const follower = (beforeRender: () => unknown) =>
  showing(
    async (c) => {
      if (stepOf(c)) await beforeRender()
      return html`<p id="figures">${stepOf(c)}</p>`
    },
    { publicParameters: ['step'] },
  )
const leader = stepper((_, c) => post(c, '<button id="go">Go</button>'), {
  publicParameters: ['step'],
  action: (c) => c.state.setValue('step', '1'),
})

it.each(['#next', '#go'])('after a click on %s, a quick window doesn’t wait for a slow one', async (selector) => {
  const gate = createGate()
  const { tab, site } = await open({ a: leader, b: follower(gate.pass) })
  await tab.click(selector)
  await tab.shows('#step', '1')
  expect([await tab.text('#figures'), await tab.property(frameOf('b'), 'ariaBusy')]).toEqual(['0', 'true'])
  gate.open()
  await tab.shows('#figures', '1')
  expect(site.requests).toHaveLength(2)
})

it('a break after an action’s outcome fails only the missing window', async () => {
  const gate = createGate()
  const site = await serveSite({ a: leader, b: follower(gate.pass) })
  const line = await openLine(Number(new URL(site.origin).port))
  const tab = await openTab(`${line.origin}/portal/page`)
  await tab.click('#go')
  await tab.shows('#step', '1')
  line.cut()
  await eventually(() => tab.text(`${frameOf('b')} .portlet-alert`)).toContain("That didn't work")
  expect([await tab.text(`${frameOf('a')} .portlet-alert`), site.requests]).toEqual(['', ['page', 'action']])
})

it.each(['the connection breaks', 'the browser stops loading'])(
  'a placeholder fetches its window when %s',
  async (trouble) => {
    const gate = createGate()
    const site = await serveSite({ slow: pager(gate.pass), quick: pager() }, { limits: { slowWindowMs: 50 } })
    const line = await openLine(Number(new URL(site.origin).port))
    const tab = await openTab(`${line.origin}/portal/page`, { streaming: true })
    await tab.shows('#quick-page', '1')
    if (trouble === 'the connection breaks') line.cut()
    else await tab.read('stop()')
    gate.open()
    await tab.shows('#slow-page', '1')
    await tab.click('#slow-to2')
    await tab.shows('#slow-page', '2')
    expect(pageLoads(site)).toBe(1)
  },
)

import axe from 'axe-core'
import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { notes, pager, showing } from '../../support/sample-portlets.js'
import { eventually, frameOf, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

const fail = () => Promise.reject(new Error('failed'))
const options = { title: 'Site', pages: [{ path: '/other', title: 'Other', windows: {} }] }

describe('the default theme', () => {
  it.each(['light', 'dark'])('gives axe nothing to find in %s, in any window state', async (value) => {
    const windows = {
      a: { ...notes(fail), modes: ['edit', 'help'] },
      b: pager(),
      broken: showing(fail),
      small: pager(),
    }
    const { tab } = await open(windows, { ...options, query: '?small:state=minimized' })
    await tab.page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }])
    await tab.read(axe.source)
    const violations = () =>
      tab.read(`axe.run().then(({ violations }) => violations.map(({ id, nodes }) => id + nodes[0].html))`)
    await tab.click('#a-save')
    await tab.idle()
    expect(await violations()).toEqual([])
    await tab.click(`${frameOf('b')} [data-state=maximized]`)
    await tab.idle()
    expect(await violations()).toEqual([])
  })

  it('puts columns side by side by their widths, and stacks them on a phone, where nothing sticks out', async () => {
    const wide = showing(
      () => html`<table><tr><td>${'wide'.repeat(40)}</td></tr></table><pre>${'code '.repeat(40)}</pre>`,
    )
    const { tab } = await open({ a: wide, b: pager() }, { page: { layout: [[{ windows: ['a'], width: 2 }, 'b']] } })
    const ratio = async () =>
      (await tab.property(frameOf('a'), 'offsetWidth')) / (await tab.property(frameOf('b'), 'offsetWidth'))
    expect(await ratio()).toBeCloseTo(2, 1)
    await tab.page.setViewport({ width: 360, height: 640 })
    await eventually(ratio).toBe(1)
    expect(await tab.read('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360)
  })

  it('is restyled by custom properties', async () => {
    const { tab } = await open({ a: notes() })
    await tab.page.addStyleTag({ content: ':root { --portal-accent: rgb(1, 2, 3) }' })
    expect(await tab.read(`getComputedStyle(document.querySelector('#a-save')).backgroundColor`)).toBe('rgb(1, 2, 3)')
  })

  it('leaves navigation and controls off paper', async () => {
    const { tab } = await open({ a: pager() }, options)
    await tab.page.emulateMediaType('print')
    expect(await Promise.all(['nav', '.portlet-controls', '#a-page'].map(tab.isVisible))).toEqual([false, false, true])
  })
})

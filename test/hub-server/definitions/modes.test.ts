import { html } from 'hono/html'
import { definePortlet, type RenderContext } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it } from 'vitest'

const ADMIN_MODES = ['config', 'edit_defaults', 'edit_guest']
const show = (c: RenderContext) => `${c.state.portletMode} ${c.state.windowState}`
const report = definePortlet({
  name: 'report',
  modes: ['About', 'PREVIEW', 'print', ...ADMIN_MODES],
  windowStates: ['Half_Page'],
  render: show,
})
const userWith = (...roles: string[]) => ({ id: 'u1', roles })

describe('custom modes and window states', () => {
  it('are offered in the title bar, and reach the portlet in lower case', async () => {
    const page = await openPage(report)
    await page.click('About')
    await page.click('Half page')
    expect(page.text()).toBe('about half_page')
  })

  it('choose the render function, in any letter case', async () => {
    const page = await openPage(
      { name: 'a', render: { VIEW: () => 'one', Preview: () => 'two' } },
      { path: '/?a:mode=PREVIEW' },
    )
    expect(page.text()).toBe('two')
  })

  it('fall back in a URL when they are not declared', async () => {
    expect((await openPage(report, { path: '/?report:mode=edit&report:state=solo' })).text()).toBe('view normal')
  })

  it.each([
    ['preview', 303],
    ['edit', 500],
    ['config', 500],
  ])('can be set by an action only if declared and allowed: %s', async (mode, status) => {
    const page = await openPage({
      ...report,
      render: (c) => c.actionUrl(),
      action: (c) => c.state.setPortletMode(mode),
    })
    expect((await page.fetch(page.text(), { method: 'POST' })).status).toBe(status)
  })

  it('show the window alone and without the theme in print', async () => {
    const other = definePortlet({ name: 'other', render: () => 'Neighbour' })
    const template = (page: { head: unknown; layout: unknown }) => html`<head>${page.head}</head>Banner${page.layout}`
    const page = await openPage({ template, pages: [{ path: '/', windows: { report, other } }] })
    expect(page.html).toMatch(/Banner.*Neighbour/s)
    await page.click('Print')
    expect(page.text('report')).toBe('print normal')
    expect(page.html).not.toMatch(/Banner|Neighbour|class="portlet-bar"/)
  })
})

describe.each(ADMIN_MODES)('the mode %s', (mode) => {
  const path = `/?report:mode=${mode}`

  it('is for administrators only', async () => {
    const page = await openPage(report, { path, user: userWith('member') })
    expect(page.text()).toBe('view normal')
    expect(page.html).not.toContain(`"${mode}"`)
    page.user = userWith('admin')
    await page.goto(path)
    expect(page.text()).toBe(`${mode} normal`)
  })

  it('follows adminRole, and modeRoles before that', async () => {
    const textFor = async (role: string, modeRoles = {}) => {
      const pages = [{ path: '/', windows: { report: { ...report, modeRoles } } }]
      return (await openPage({ adminRole: 'root', pages }, { path, user: userWith(role) })).state().portletMode
    }
    expect([await textFor('admin'), await textFor('root')]).toEqual(['view', mode])
    const own = { [mode.toUpperCase()]: ['editor'] }
    expect([await textFor('root', own), await textFor('editor', own)]).toEqual(['view', mode])
  })
})

import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { isChromium, isWebKit } from '../../support/browser.js'
import { eventually, type Tab, useBrowser, useBrowserWithoutScripts } from '../../support/tab.js'
import { pageLoads, post } from '../../support/updates.js'

const { open } = useBrowser()
const openWithoutScripts = useBrowserWithoutScripts()

let news = 0
const portlets = [
  definePortlet({
    name: 'note',
    title: 'Note',
    render: (c) => post(c, '<input id="text" name="text" aria-label="Text">'),
    action() {},
  }),
  definePortlet({
    name: 'pager',
    title: 'Pager',
    render: (c) => html`<a id="on" href="${c.renderUrl({ parameters: { n: 2 } })}">Page ${c.state.getValue('n')}</a>`,
  }),
  definePortlet({
    name: 'news',
    title: 'News',
    category: 'Live',
    refreshOn: ['news'],
    head: () => html`<style>#news { color: rgb(1, 2, 3) }</style>`,
    render: () => html`<p id="news">${news}</p><script>window.runs = (window.runs ?? 0) + 1</script>`,
  }),
]

const WINDOWS = { note: 'note', pager: 'pager' }
const optionsFor = (login: string) => ({
  user: () => ({ id: login, roles: [login] }),
  portlets,
  page: { editable: 'user' as const, layout: [['note', 'pager']] },
})

const hasColumns = (tab: Tab, expected: string) =>
  eventually(() =>
    tab.read(`[...document.querySelectorAll('.portal-layout .portal-column')]
      .map((column) => [...column.querySelectorAll('.portlet-title')].map((title) => title.textContent).join(' ')).join(' | ')`),
  ).toBe(expected)

/** The selector of the button with this text. */
async function buttonOf(tab: Tab, text: string): Promise<string> {
  const find = () =>
    tab.read(`[...document.querySelectorAll('button')].find((each) => each.textContent === '${text}')?.id`)
  await eventually(find).toBeTruthy()
  return `[id="${await find()}"]`
}

const STEPS = [
  ['Add News', 'Note News | Pager'],
  ['Move News up', 'News Note | Pager'],
  ['Move Note to the next column', 'News | Pager Note'],
  ['One column', 'News Pager Note'],
  ['Remove Pager', 'News Note'],
] as const

test('edits need no page load, disturb no other window, and end as a load would', async () => {
  const { tab, site } = await open(WINDOWS, optionsFor('ann'))
  await tab.type('#text', 'draft')
  await tab.click('#on')
  await tab.click('#pageEditor-toggle')
  for (const [text, expected] of STEPS) {
    await tab.click(await buttonOf(tab, text))
    await hasColumns(tab, expected)
    await tab.idle()
  }
  await tab.click(await buttonOf(tab, 'Done'))
  await tab.shows('#pageEditor-toggle', 'Edit page')
  news++
  await site.portal.broadcast('news')
  await tab.shows('#news', `${news}`)
  await tab.idle()
  expect(await tab.read(`[text.value, getComputedStyle(news).color, location.search]`)).toEqual([
    'draft',
    'rgb(1, 2, 3)',
    '',
  ])
  await tab.type('#text', '\n')
  await eventually(() => tab.property('#text', 'value')).toBe('')
  expect([pageLoads(site), tab.errors]).toEqual([1, []])
  await tab.loading(() => tab.read('location.reload()'))
  await hasColumns(tab, 'News Note')
})

test('it all works with JavaScript off', async () => {
  const { tab } = await openWithoutScripts(WINDOWS, optionsFor('ann'))
  // Firefox's driver needs the page's scripts for a click of the mouse.
  const click = (selector: string) =>
    tab.loading(() => (isChromium || isWebKit ? tab.click(selector) : tab.property(selector, 'click()')))
  await click('#pageEditor-toggle')
  for (const [text, expected] of [...STEPS, ['Reset page', 'Note | Pager']]) {
    await click(await buttonOf(tab, text))
    await hasColumns(tab, expected)
  }
})

test('the keyboard stays on the window that it moves, and in the editor when that goes', async () => {
  const { tab } = await open(WINDOWS, { ...optionsFor('ann'), query: '?pageEditor.edit=own' })
  await tab.type('#pageEditor-next-note', '\n')
  await hasColumns(tab, 'Pager Note')
  await tab.shows('.portlet-message', 'Note is in column 2, place 2.')
  await eventually(tab.focused).toBe('pageEditor-next-note')
  await tab.idle()
  await tab.type('#pageEditor-remove-note', '\n')
  await hasColumns(tab, 'Pager')
  await tab.until(`document.activeElement.closest('[data-portlet-window=pageEditor]')`)
})

test('the catalogue narrows as the user types', async () => {
  const { tab } = await open(WINDOWS, { ...optionsFor('ann'), query: '?pageEditor.edit=own' })
  await tab.type('[name=q]', 'live')
  await eventually(() =>
    tab.read(`[...document.querySelectorAll('[name=add]')].map((each) => each.textContent)`),
  ).toEqual(['Add News'])
})

test("an administrator changes between their own page and the users' default", async () => {
  const { tab } = await open(WINDOWS, { ...optionsFor('admin'), query: '?pageEditor.edit=own' })
  for (const [text, expected] of [
    ['Remove Note', 'Pager'],
    ['Edit the default', 'Note | Pager'],
    ['Add News', 'Note News | Pager'],
    ['Done', 'News | Pager'],
  ] as const) {
    await tab.click(await buttonOf(tab, text))
    await hasColumns(tab, expected)
    await tab.idle()
  }
})

describe("someone else's edit", () => {
  const editElsewhere = (url: string, fields: Record<string, string>) =>
    fetch(`${url}?hub-window=pageEditor&hub-do=action`, {
      method: 'POST',
      body: new URLSearchParams(fields),
      redirect: 'manual',
    })

  test('arrives in place with the next request, and live windows go on', async () => {
    const { tab, site } = await open(WINDOWS, optionsFor('ann'))
    await tab.type('#text', 'draft')
    await editElsewhere(site.url, { add: 'portlet:news' })
    await tab.click('#on')
    await hasColumns(tab, 'Note News | Pager')
    await tab.type('#text', 's')
    await editElsewhere(site.url, { next: 'note' })
    news++
    await site.portal.broadcast('news')
    await tab.shows('#news', `${news}`)
    await hasColumns(tab, 'News | Pager Note')
    expect([await tab.property('#text', 'value'), await tab.focused(), pageLoads(site)]).toEqual([
      expect.stringContaining('draft'),
      'text',
      1,
    ])
  })

  test('leaves a window that holds typed text, which says that it has gone when it is saved', async () => {
    const { tab, site } = await open(WINDOWS, optionsFor('ann'))
    await tab.type('#text', 'draft')
    await editElsewhere(site.url, { remove: 'note' })
    await tab.click('#on')
    await tab.shows('#on', 'Page 2')
    await tab.type('#text', '\n')
    await eventually(() => tab.text('[data-portlet-window=note] .portlet-alert')).toContain('no longer does')
    expect([await tab.property('#text', 'value'), pageLoads(site)]).toEqual(['draft', 1])
  })
})

test("a window's scripts hear of its removal", async () => {
  const { tab } = await open(WINDOWS, { ...optionsFor('ann'), query: '?pageEditor.edit=own' })
  await tab.read(`text.closest('.portlet').addEventListener('portlet:before-update', () => { window.heard = true })`)
  await tab.click(await buttonOf(tab, 'Remove Note'))
  await tab.until('window.heard')
})

// The WebKit driver has neither a mouse of its own nor a second tab.
if (!isWebKit) {
  test('a window can be dragged, and the library for that loads only then', async () => {
    const { tab, site } = await open(WINDOWS, optionsFor('ann'))
    expect(await tab.read(`!!document.querySelector('script[src*=drag]')`)).toBe(false)
    await tab.click('#pageEditor-toggle')
    await tab.until(`document.querySelector('[data-draggable]')`)
    const centre = (selector: string): Promise<[number, number]> =>
      tab.read(
        `(({ x, y, width, height }) => [x + width / 2, y + height / 4].map(Math.round))(document.querySelector('${selector}').getBoundingClientRect())`,
      )
    const { mouse } = tab.page
    await mouse.move(...(await centre('#pageEditor-card-note .portal-editor-name')))
    await mouse.down()
    await mouse.move(...(await centre('#pageEditor-card-pager')), { steps: 10 })
    await tab.until(`document.querySelector('#pageEditor-column-1 #pageEditor-card-note')`)
    await mouse.up()
    await eventually(() => tab.look(`document.querySelectorAll('.portal-layout .portal-column').length`)).toBe(1)
    await tab.idle()
    expect([await tab.read(`document.querySelectorAll('[data-window]').length`), pageLoads(site)]).toEqual([2, 1])
  })

  test('an edit in a tab that is out of date keeps the edit of the other', async () => {
    const { tab, site } = await open(WINDOWS, { ...optionsFor('ann'), query: '?pageEditor.edit=own' })
    const other = await tab.openSibling(`${site.url}?pageEditor.edit=own`)
    await other.click(await buttonOf(other, 'Add News'))
    await hasColumns(other, 'Note News | Pager')
    await tab.click(await buttonOf(tab, 'Remove Pager'))
    await hasColumns(tab, 'Note News')
  })
}

if (isChromium)
  describe.each([375, 1280])('at a width of %i', (width) => {
    test.each(['/page', '/page?pageEditor.edit=shared', '/admin'])(
      'axe finds nothing on %s, and it fits',
      async (path) => {
        const pages = [{ path: '/admin', title: 'Administration', windows: { admin: 'pageAdmin' } }]
        const { tab, site } = await open(WINDOWS, { ...optionsFor('admin'), pages, storedPages: '/pages' })
        const create = 'hub-window=admin&hub-do=action&hub-param.javax.portlet.action=create'
        await fetch(`${site.origin}/portal/admin?${create}`, {
          method: 'POST',
          body: new URLSearchParams({ title: 'Team' }),
        })
        await tab.page.setViewport({ width, height: 800 })
        await tab.page.goto(`${site.origin}/portal${path}`)
        await tab.read(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'))
        expect(
          await tab.read('axe.run().then(({ violations }) => violations.map(({ id, nodes }) => [id, nodes[0].html]))'),
        ).toEqual([])
        expect(await tab.read('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width)
      },
    )
  })

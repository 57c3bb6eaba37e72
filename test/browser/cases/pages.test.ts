import { html, raw } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { pager } from '../../support/sample-portlets.js'
import { eventually, frameOf, useBrowser } from '../../support/tab.js'
import { isInView, pageLoads, TALL, WAYS } from '../../support/updates.js'

const { open } = useBrowser()

test("a link to another page follows other windows' changes, in its way back and its sticky parameters", async () => {
  const links = definePortlet({
    name: 'links',
    render: (c) => html`<a id="go" href="${c.pageUrl('/next', { back: true })}">Go</a>`,
  })
  const shop = definePortlet({
    name: 'shop',
    publicParameters: ['shop'],
    render: (c) => html`<a id="shop" href="${c.renderUrl({ parameters: { shop: 7, n: 2 } })}">Shop</a>`,
  })
  const back = definePortlet({ name: 'back', render: (c) => html`<a id="back" href="${c.backUrl('/page')}">Back</a>` })
  const { tab } = await open(
    { links, shop },
    { stickyParameters: ['shop'], pages: [{ path: '/next', windows: { back } }] },
  )
  await tab.click('#shop')
  await eventually(() => tab.property('nav a:last-child', 'search')).toContain('*.shop=7')
  await tab.loading(() => tab.click('#go'))
  await tab.loading(() => tab.click('#back'))
  expect(await tab.query()).toBe('?*.shop=7&shop.n=2')
})

describe.each(WAYS)('in a window that is %s', (_, script) => {
  test("a message comes into view, is announced, and goes at the window's next change", async () => {
    const a = definePortlet({
      name: 'a',
      render: (
        c,
      ) => html`${raw(TALL)}<form method="post" action="${c.actionUrl()}"><button id="save">Save</button></form>
        <a id="on" href="${c.renderUrl({ parameters: { n: 1 } })}">On</a>${raw(script)}`,
      action: (c) => c.flash('<b>Saved</b>', 'success'),
    })
    const { tab } = await open({ a, b: pager() })
    // The announcer's text is in a closed shadow root.
    await tab.read(
      `{ const attach = Element.prototype.attachShadow; Element.prototype.attachShadow = function (init) { return (window.announcer = attach.call(this, init)) } }; true`,
    )
    await tab.click('#save')
    await tab.shows(`${frameOf('a')} [role=status][data-level=success]`, '<b>Saved</b>')
    await eventually(() => tab.look('announcer.textContent')).toBe('<b>Saved</b>')
    await tab.idle()
    expect(await tab.read(isInView('.portlet-message'))).toBe(true)
    await tab.click('#b-to2')
    await tab.idle()
    expect(await tab.read(`document.querySelectorAll('.portlet-message').length`)).toBe(1)
    await tab.click('#on')
    await tab.until(`!document.querySelector('.portlet-message')`)
  })

  test('pop_up is a modal dialog, which Escape, Back and an action close', async () => {
    const a = definePortlet({
      name: 'a',
      windowStates: ['pop_up'],
      render: (c) => html`<a id="pop" href="${c.renderUrl({ windowState: 'pop_up' })}">Open</a>
        <form method="post" action="${c.actionUrl({ windowState: 'normal' })}"><input id="text" name="text"></form>${raw(script)}`,
      action() {},
    })
    const { tab, site } = await open({ a })
    const isOpen = (wanted: boolean) =>
      eventually(() =>
        tab.read(
          `[!!document.querySelector('dialog:modal .portlet'), !!document.querySelector('dialog'), location.search]`,
        ),
      ).toEqual([wanted, wanted, wanted ? '?a:state=pop_up' : ''])
    await tab.click('#pop')
    await isOpen(true)
    await tab.type('#text', 'draft')
    await tab.page.keyboard.press('Escape')
    await isOpen(false)
    await tab.idle()
    await tab.read('history.back()')
    await isOpen(true)
    expect([await tab.property('#text', 'value'), pageLoads(site)]).toEqual(['draft', 1])
    await tab.loading(() => tab.read('location.reload()'))
    await isOpen(true)
    await tab.type('#text', '\n')
    await isOpen(false)
    expect(await tab.read(`document.querySelector('.portlet').contains(document.activeElement)`)).toBe(true)
  })
})

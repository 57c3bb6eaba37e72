import { describe, expect, it } from 'vitest'
import { inWindow, useDemo } from './visitor.js'

const visit = useDemo()
const NAMES = inWindow('catalog', 'h3')

describe('the single-page app', () => {
  it('reads its state from the address', async () => {
    const visitor = await visit('/app?*.category=indoor&*.query=palm')
    await visitor.expectTexts(NAMES).toEqual(['Parlour palm'])
    expect(await visitor.texts('[aria-pressed=true]')).toEqual(['House plants'])
    expect(await visitor.value('[type=search]')).toBe('palm')
  })

  it("updates a mounted window's markup from a component, with no history entry for each key", async () => {
    const visitor = await visit('/app')
    const entries = await visitor.page.evaluate(() => history.length)
    await visitor.fill('[type=search]', 'zinc bucket')
    await visitor.expectTexts(NAMES).toEqual(['Zinc bucket'])
    await visitor.expectAddress().toMatch(/^\/app\?\*\.query=zinc(\+|%20)bucket$/)
    expect(await visitor.page.evaluate(() => history.length)).toBe(entries)
  })

  it('loses no key that is typed while the state is still behind', async () => {
    const visitor = await visit('/app')
    await visitor.click('[type=search]')
    await visitor.page.evaluate(async () => {
      // As on a slow machine, where the hub lets the browser draw between one change and the next.
      const replaceState = history.replaceState.bind(history)
      history.replaceState = (...args) => {
        for (const end = performance.now() + 15; performance.now() < end; );
        replaceState(...args)
      }
      for (const keys of ['zinc bu', 'c', 'k', 'e', 't']) {
        for (const key of keys) document.execCommand('insertText', false, key)
        await new Promise((resolve) => setTimeout(resolve, 20))
      }
    })
    await visitor.expectAddress().toMatch(/^\/app\?\*\.query=zinc(\+|%20)bucket$/)
    expect(await visitor.value('[type=search]')).toBe('zinc bucket')
  })

  it("sends a mounted window's links through the hub and the router", async () => {
    const visitor = await visit('/app')
    await visitor.click('.pills a:last-child')
    await visitor.expectText(inWindow('catalog')).toContain('13–16 of 16')
    expect(visitor.address).toBe('/app?*.page=3')
    expect(visitor.requests).not.toContain('document')
  })

  it('goes back through routes and page states alike', async () => {
    const visitor = await visit('/app')
    await visitor.click('.filters button:last-child')
    await visitor.expectTexts(NAMES).toHaveLength(4)
    await visitor.click('a[href^="/app/clinic"]')
    await visitor.expectText(inWindow('clinic')).toContain('Ask our gardeners')
    expect(visitor.address).toBe('/app/clinic?*.category=tools')
    await visitor.page.goBack()
    await visitor.expectTexts(NAMES).toHaveLength(4)
    await visitor.page.goBack()
    await visitor.expectTexts(NAMES).toHaveLength(6)
    expect(await visitor.texts('[aria-pressed=true]')).toEqual(['Everything'])
    expect(visitor.requests).not.toContain('document')
  })

  it("draws the shop's cart itself, and runs its actions", async () => {
    const visitor = await visit('/shop', { as: 'member' })
    await visitor.addToCart('cactus', 'Column cactus')
    await visitor.open('/app')
    await visitor.click(inWindow('catalog', '[value=gloves]'))
    await visitor.expectTexts('nav .badge').toEqual(['2'])
    await visitor.click('a[href^="/app/cart"]')
    await visitor.click('[aria-label="Remove: Column cactus"]')
    await visitor.expectTexts('.total strong').toEqual(['€8.90'])
    await visitor.click('.total button:enabled')
    await visitor.expectText('.empty').toContain('Thank you!')
  })

  it('validates the form of a mounted window', async () => {
    const visitor = await visit('/app/clinic')
    await visitor.click(inWindow('clinic', 'button'))
    await visitor.expectTexts('.portlet-field-error').toHaveLength(2)
  })

  it('follows the chosen language', async () => {
    const visitor = await visit('/shop')
    await visitor.clickAndLoad('[name=language]')
    await visitor.open('/app?*.query=zink')
    await visitor.expectTexts(NAMES).toEqual(['Zinkeimer'])
    await visitor.expectTexts('nav [aria-current]').toEqual(['Stöbern'])
  })
})

import { describe, expect, it } from 'vitest'
import { inWindow, useDemo } from './visitor.js'

const visit = useDemo()
const USER = inWindow('account', '.badge')

describe('logging in', () => {
  it('leads back to the page that needed it, until the user logs out', async () => {
    const visitor = await visit('/dashboard?stock:mode=edit')
    await visitor.logIn('member')
    expect(visitor.address).toBe('/dashboard?stock:mode=edit')
    await visitor.expectTexts(USER).toEqual(['member'])
    await visitor.clickAndLoad(inWindow('account', 'form:last-child button'))
    await visitor.expectTexts('header nav a').toEqual(['Shop', 'Planner', 'App'])
    await visitor.open('/dashboard')
    expect(visitor.address).toMatch(/^\/login/)
  })

  it("keeps the page state from the header's link", async () => {
    const visitor = await visit('/shop')
    await visitor.click('.pills a:last-child')
    await visitor.expectText(inWindow('catalog')).toContain('13–16')
    await visitor.clickAndLoad(inWindow('account', 'a.button'))
    await visitor.logIn('admin')
    expect(visitor.address).toBe('/shop?*.page=3')
  })

  it('refuses a wrong password, and keeps the name alone', async () => {
    const visitor = await visit('/login', { javaScript: false })
    await visitor.fill('#login-name', 'admin')
    await visitor.fill('#login-password', 'not-the-password\n')
    await visitor.expectTexts('.portlet-field-error').toEqual(['The name or the password is wrong.'])
    expect(await visitor.value('#login-name')).toBe('admin')
    expect(await visitor.page.content()).not.toContain('not-the-password')
    expect(await visitor.texts(USER)).toEqual([])
  })

  it('takes only a path as the way back', async () => {
    const visitor = await visit('/login')
    await visitor.open(`/login?*.hub-back=${visitor.origin.slice('http:'.length)}/planner`)
    await visitor.logIn('member')
    expect(visitor.address).toBe('/dashboard')
  })

  it("doesn't believe a cookie that was edited", async () => {
    const visitor = await visit('/shop', { as: 'member' })
    const context = visitor.page.browserContext()
    const cookie = (await context.cookies()).find(({ name }) => name === 'greenhouse-login')!
    expect(cookie.httpOnly).toBe(true)
    await context.setCookie({ ...cookie, value: cookie.value.replace('member', 'admin') })
    await visitor.open('/shop')
    expect(await visitor.texts(USER)).toEqual([])
  })
})

describe('the dashboard', () => {
  it("adds, moves and removes one member's windows", async () => {
    const titles = '.portal-layout [data-width="2"] h2'
    const member = await visit('/dashboard', { as: 'member' })
    await member.click('#pageEditor-toggle')
    for (const [button, expected] of [
      ['[value="portlet:greenhouse/cart"]', ['Live feed', 'Low stock', 'Cart']],
      ['[name=down][value=feed]', ['Low stock', 'Live feed', 'Cart']],
      ['[name=remove][value=stock]', ['Live feed', 'Cart']],
    ] as const) {
      await member.click(button)
      await member.expectTexts(titles).toEqual(expected)
    }
    expect(member.requests).not.toContain('document')
    const admin = await visit('/dashboard', { as: 'admin' })
    await admin.expectTexts(titles).toEqual(['Live feed', 'Low stock'])
    member.page.once('dialog', (dialog) => dialog.accept())
    await member.click('#pageEditor-reset')
    await member.expectTexts(titles).toEqual(['Live feed', 'Low stock'])
  })

  it("lays a member's edit mode over the administrator's config mode", async () => {
    const admin = await visit('/dashboard', { as: 'admin' })
    await admin.click(inWindow('stock', '[data-mode=config]'))
    await admin.fill('#stock-save-threshold', '5')
    await admin.fill('#stock-save-notice', 'Stocktaking is on Friday\n')
    await admin.expectTexts(inWindow('stock', 'li a')).toEqual(['Climbing rose', 'Tulip bulbs'])

    const member = await visit('/dashboard?stock:mode=config', { as: 'member' })
    expect(await member.texts(inWindow('stock', '[data-mode]'))).toEqual(['View', 'Edit'])
    await member.expectTexts(inWindow('stock', '.notice')).toEqual(['Stocktaking is on Friday'])
    await member.click(inWindow('stock', '[data-mode=edit]'))
    await member.fill('#stock-save-threshold', '0\n')
    await member.expectTexts('.portlet-field-error').toEqual(['Choose from 1 to 100.'])
    expect(await member.texts('#stock-save-notice')).toEqual([])
    await member.fill('#stock-save-threshold', '4\n')
    await member.expectTexts(inWindow('stock', 'li a')).toEqual(['Climbing rose'])

    await admin.open('/dashboard')
    await admin.expectText(inWindow('stock')).toContain('fewer than 5')
    await member.click(inWindow('stock', '[data-mode=edit]'))
    await member.click(inWindow('stock', 'button[formaction]'))
    await member.expectText(inWindow('stock')).toContain('fewer than 5')
  })

  it("brings another user's news live, and keeps what is being typed", async () => {
    const member = await visit('/dashboard', { as: 'member' })
    await member.fill('[name=text]', 'Half a thought')
    const admin = await visit('/dashboard', { as: 'admin' })
    for (const note of ['The bulbs have <i>arrived</i>', 'So has the compost']) {
      await admin.fill('[name=text]', `${note}\n`)
      await member.expectText('.feed li:first-child').toContain(`admin: ${note}`)
      await admin.expectText('.feed li:first-child').toContain(note)
    }
    expect(await member.value('[name=text]')).toBe('Half a thought')
    expect(member.requests).not.toContain('document')
  })
})

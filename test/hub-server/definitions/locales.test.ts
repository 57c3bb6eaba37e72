import { definePortlet, type PortalOptions } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it } from 'vitest'

const greeter = definePortlet({
  name: 'greeter',
  title: { en: 'Greeting', de: 'Gruß' },
  modes: ['view', 'edit'],
  messages: {
    en: { hello: 'Hello, {name}', bye: 'Bye', only: 'English only' },
    de: { hello: 'Hallo, {name}', bye: 'Tschüss' },
    'de-AT': { hello: 'Servus, {name}' },
  },
  render: (c) => [c.locale, c.message('hello', { name: '<b>$&' }), c.message('bye'), c.message('only')].join('|'),
})

const open = (language: string, options: Partial<PortalOptions> = {}) =>
  openPage(
    { pages: [{ path: '/', title: { en: 'Start', de: 'Anfang' }, windows: { greeter } }], ...options },
    { headers: { 'accept-language': language } },
  )

describe('the locale', () => {
  it.each([
    ['de-at', undefined, 'de-AT'],
    ['fr;q=0.5, de;q=0.9', undefined, 'de'],
    ['*, not a tag', undefined, 'en'],
    ['fr, de-CH;q=0.8', ['en', 'de'], 'de'],
    ['pt', ['en', 'pt-BR'], 'pt-BR'],
    ['de-AT', ['de', 'de-AT'], 'de-AT'],
    ['zh-TW,zh;q=0.9', ['en', 'zh-Hans', 'zh-Hant'], 'zh-Hant'],
    ['zh-HK', ['zh', 'zh-TW'], 'zh-TW'],
    ['zh', ['zh-TW', 'zh-CN'], 'zh-CN'],
    ['sr-Latn-RS', ['sr', 'sr-Latn'], 'sr-Latn'],
    ['en-AU,en-GB;q=0.9,en;q=0.8', ['en-US', 'en-GB'], 'en-GB'],
    ['de-CH,en;q=0.9', ['en', 'de-DE'], 'de-DE'],
    ['nb-NO,nb;q=0.9', ['en', 'no'], 'no'],
    ['no', ['en', 'nb'], 'nb'],
    ['iw', ['en', 'he'], 'he'],
    ['fr, en;q=0', ['de', 'en'], 'de'],
  ])('for %s among %j is %s', async (header, locales, locale) => {
    expect((await open(header, { locales })).text().split('|')[0]).toBe(locale)
  })

  it("is the user's own choice, if the site has it", async () => {
    expect((await open('en', { locales: ['en', 'de'], locale: () => 'de_DE' })).text()).toMatch(/^de\|/)
    expect((await open('de', { locales: ['en', 'de'], locale: () => 'fr' })).text()).toMatch(/^de\|/)
  })
})

describe('messages', () => {
  it('fall back from the region to the language to the first locale, and stay text', async () => {
    expect((await open('de-AT')).text()).toBe('de-AT|Servus, <b>$&|Tschüss|English only')
    expect((await open('fr')).text()).toBe('fr|Hello, <b>$&|Bye|English only')
  })

  it('show a missing key or value as it is', async () => {
    const page = await openPage({ ...greeter, render: (c) => `${c.message('constructor')} ${c.message('hello')}` })
    expect(page.text()).toBe('constructor Hello, {name}')
  })
})

describe('titles and the theme', () => {
  it('follow the locale', async () => {
    const page = await open('de-CH', { locales: ['en', 'de'], messages: { de: { 'mode.edit': 'Bearbeiten' } } })
    for (const part of ['<html lang="de"', '>Anfang</h1>', '>Gruß</h2>']) expect(page.html).toContain(part)
    await page.click('Bearbeiten')
    expect(page.state().portletMode).toBe('edit')
  })

  it('fall back on the first text', async () => {
    const page = await open('fr', { messages: { de: { 'mode.edit': 'Bearbeiten' } } })
    for (const part of ['>Start</h1>', '>Greeting</h2>', '>Edit</a>']) expect(page.html).toContain(part)
  })
})

import { rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { ElementHandle } from 'puppeteer-core'
import { describe, expect, it, onTestFinished } from 'vitest'
import { temporaryFolder } from './demo-process.js'
import { inWindow, useDemo, type Visitor } from './visitor.js'

const visit = useDemo()
const NAMES = inWindow('catalog', 'h3')
const QUESTION = 'Why are the leaves <b>yellow</b>?'

async function ask(visitor: Visitor, fileName: string, content: Uint8Array | string): Promise<void> {
  const folder = await temporaryFolder()
  onTestFinished(() => rm(folder, { recursive: true }))
  await writeFile(join(folder, fileName), content)
  await visitor.fill('#clinic-ask-question', QUESTION)
  await visitor.fill('#clinic-ask-email', 'visitor@example.com')
  const input = (await visitor.page.$('#clinic-ask-photo')) as ElementHandle<HTMLInputElement>
  await input.uploadFile(join(folder, fileName))
  await visitor.click(inWindow('clinic', 'button'))
}

describe.each([
  ['on', true],
  ['off', false],
])('the shop with JavaScript %s', (_, javaScript) => {
  it('pages through the catalogue, and starts again in a new category', async () => {
    const visitor = await visit('/', { javaScript })
    await visitor.click('.pills a:last-child')
    await visitor.expectText(inWindow('catalog')).toContain('13–16 of 16')
    await visitor.click('.menu li:last-child a')
    await visitor.expectTexts(NAMES).toEqual(['Garden gloves', 'Flower snips', 'Zinc bucket', 'Harvest basket'])
    expect(visitor.address).toMatch(/^\/shop\?\*\.category=tools(&hub-|$)/)
    expect(visitor.requests.includes('document')).toBe(!javaScript)
  })

  it('searches by a GET form within the chosen category', async () => {
    const visitor = await visit('/shop?*.category=seeds', { javaScript })
    await visitor.fill('[name=query]', 'sun\n')
    await visitor.expectTexts(NAMES).toEqual(['Romaine lettuce'])
    await visitor.expectTexts('.menu [aria-current=true]').toEqual(['Seeds 1'])
    await visitor.fill('[name=query]', 'lawnmower\n')
    await visitor.expectText(inWindow('catalog')).toContain('Nothing matches')
  })

  it('feeds the cart by a server event, and keeps the page state', async () => {
    const visitor = await visit('/shop?*.category=flowers', { javaScript })
    await visitor.addToCart('rose', '1 × Climbing rose')
    await visitor.addToCart('rose', '2 × Climbing rose')
    await visitor.expectTexts('.total strong').toEqual(['€43.80'])
    await visitor.click(inWindow('cart', '[value=rose]'))
    await visitor.expectText(inWindow('cart')).toContain('Your cart is empty')
    expect(visitor.address).toBe('/shop?*.category=flowers')
    if (javaScript) expect(visitor.requests).toEqual(['action', 'action', 'action'])
  })

  it('shows the errors of a refused form beside what was typed', async () => {
    const visitor = await visit('/shop', { javaScript })
    await visitor.fill('#clinic-ask-question', 'Help')
    await visitor.fill('#clinic-ask-email', 'nowhere\n')
    await visitor
      .expectTexts('.portlet-field-error')
      .toEqual(['Write 10 to 500 characters.', 'Enter an email address.'])
    expect(await visitor.value('#clinic-ask-question[aria-invalid]')).toBe('Help')
    expect(visitor.address).toBe('/shop')
  })

  it('takes an upload and shows it', async () => {
    const visitor = await visit('/shop', { javaScript })
    await ask(visitor, 'leaf.png', await visitor.page.screenshot({ clip: { x: 0, y: 0, width: 40, height: 30 } }))
    await visitor.expectTexts('blockquote').toEqual([QUESTION])
    const width = () => visitor.page.$eval('img.photo', (image) => image.naturalWidth)
    await expect.poll(width, { timeout: 20_000 }).toBe(40)
  })

  it('refuses an upload that is no photo', async () => {
    const visitor = await visit('/shop', { javaScript })
    await ask(visitor, 'leaf.txt', 'A leaf')
    await visitor.expectTexts('.portlet-field-error').toEqual(['Choose a JPEG, PNG or WebP of up to 2 MB.'])
  })

  it('shows the product that the path names, beside the same cart', async () => {
    const visitor = await visit('/shop', { javaScript })
    await visitor.addToCart('tomato', '1 × Cherry tomato')
    await visitor.clickAndLoad('a[href^="/products/tomato"]')
    await visitor.expectTexts('h1').toEqual(['Cherry tomato'])
    await visitor.fill('#product-quantity', '21\n')
    await visitor.expectTexts('.portlet-field-error').toEqual(['Choose from 1 to 20.'])
    await visitor.fill('#product-quantity', '3\n')
    await visitor.expectText(inWindow('cart')).toContain('4 × Cherry tomato')
  })

  it('has a visitor log in before they order, and keeps their cart', async () => {
    const visitor = await visit('/shop?*.category=tools', { javaScript })
    await visitor.addToCart('bucket', 'Zinc bucket')
    await visitor.clickAndLoad('.total button')
    await visitor.logIn('member')
    expect(visitor.address).toBe('/shop?*.category=tools')
    await visitor.click('.total button')
    await visitor.expectText(inWindow('cart')).toContain('Thank you!')
    const [id] = /[0-9A-F]{8}/.exec((await visitor.texts(inWindow('cart')))[0]!)!
    await visitor.open('/dashboard')
    await visitor.expectText(inWindow('orders', 'li')).toContain(`1 × Zinc bucket ${id}`)
  })

  it('switches to German and back, and keeps the page state', async () => {
    const visitor = await visit('/shop', { javaScript })
    await visitor.click('.menu li:last-child a')
    await visitor.expectTexts(NAMES).toHaveLength(4)
    await visitor.clickAndLoad('[name=language]')
    await visitor.expectTexts(NAMES).toEqual(['Gartenhandschuhe', 'Blumenschere', 'Zinkeimer', 'Erntekorb'])
    await visitor.expectTexts('[lang=de] h1').toEqual(['Laden'])
    await visitor.expectTexts(inWindow('cart', '[data-state=minimized]')).toEqual(['Minimieren'])
    await visitor.clickAndLoad('[name=language]')
    await visitor.expectTexts('[lang=en] h1').toEqual(['Shop'])
  })
})

it('answers 404 for a product that is not sold', async () => {
  const { origin } = await visit('/shop')
  const response = await fetch(`${origin}/products/lawnmower`)
  expect(response.status).toBe(404)
  expect(await response.text()).toContain('no longer does')
})

it('shows the nearest page for a page number that is out of range', async () => {
  const visitor = await visit('/shop?*.page=99')
  await visitor.expectText(inWindow('catalog')).toContain('13–16 of 16')
  await visitor.open('/shop?*.page=x')
  await visitor.expectText(inWindow('catalog')).toContain('1–6 of 16')
})

it('on a phone, shows that a product far down the catalogue is in the cart, and draws it with no font', async () => {
  const visitor = await visit('/shop')
  await visitor.page.setViewport({ width: 375, height: 600 })
  await visitor.click(inWindow('catalog', '[value=tulip]'))
  await visitor.expectTexts('.portlet-message').toEqual([expect.stringContaining('is in your cart')])
  expect(await (await visitor.page.$('.portlet-message'))!.isIntersectingViewport({ threshold: 1 })).toBe(true)
  await expect
    .poll(() => visitor.page.$eval('.picture use', (use) => (use as SVGUseElement).getBBox().width))
    .toBeGreaterThan(0)
  expect(await visitor.texts('body')).not.toEqual([expect.stringMatching(/\p{Emoji_Presentation}/u)])
})

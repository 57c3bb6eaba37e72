import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { type Demo, startDemo } from './demo-process.js'
import { inWindow, useBrowser } from './visitor.js'

const visit = useBrowser()
let demo: Demo

beforeAll(async () => {
  demo = await startDemo({}, { isDev: true })
})
afterAll(() => demo?.stop())

async function save(file: string, before: string, after: string): Promise<void> {
  const source = await readFile(join(demo.folder, 'portlets', file), 'utf8')
  expect(source).toContain(before)
  await writeFile(join(demo.folder, 'portlets', file), source.replace(before, after))
}

describe("saving a portlet's file", () => {
  it('updates its window in place, and keeps the page state, the cart and what was typed', async () => {
    const visitor = await visit(demo, '/shop?*.page=2')
    await visitor.addToCart('rose', 'Climbing rose')
    await visitor.fill('#clinic-ask-question', 'Half a question')
    await save('catalog.ts', '{from}–{to} of', '{from} to {to} out of')
    await visitor.expectText(inWindow('catalog')).toContain('7 to 12 out of 16')
    await save('cart.ts', "order: 'Order'", "order: 'Check out'")
    await visitor.expectText(inWindow('cart')).toMatch(/Climbing rose.*Check out/)
    expect(visitor.address).toBe('/shop?*.page=2')
    expect(await visitor.value('#clinic-ask-question')).toBe('Half a question')
    expect(visitor.requests).not.toContain('document')
  })

  it('runs a classic client anew, in its state', async () => {
    const visitor = await visit(demo, '/planner?*.length=300')
    await save('bed.ts', "en: 'Your bed'", "en: 'Raised bed'")
    await visitor.expectTexts(inWindow('bed', 'h2')).toEqual(['Raised bed'])
    await visitor.expectTexts('[data-shows=length]').toEqual(['300'])
  })

  it('updates a window that the app has mounted', async () => {
    const visitor = await visit(demo, '/app/clinic')
    await save('clinic.ts', 'Send question', 'Ask away')
    await visitor.expectTexts(inWindow('clinic', 'button')).toEqual(['Ask away'])
  })
})

it('the inspector shows the page state, the events of both sides and the requests', async () => {
  const visitor = await visit(demo, '/planner?*.length=300')
  const lines = (id: string) => visitor.expectTexts(`portlet-hub-dev >>> #${id} li`)
  await visitor.click('[data-sku=tomato]')
  await visitor.click('#plan-form button')
  await visitor.click('portlet-hub-dev >>> summary')
  await lines('state').toContain('*.length 300')
  await lines('events').toEqual([
    'server cart.add {"sku":"tomato","quantity":1}',
    expect.stringMatching(/^client .*tomato/),
  ])
  await lines('requests').toContainEqual(expect.stringMatching(/^action plan 200/))
})

import { cp, readFile, rm, symlink, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { type Demo, PATIENCE, ROOT, startDemo, temporaryFolder } from './demo-process.js'
import { inWindow, useBrowser, type Visitor } from './visitor.js'

const visit = useBrowser()
let copy: string
let demo: Demo

beforeAll(async () => {
  copy = await temporaryFolder()
  for (const name of ['demo', 'dist', 'package.json'])
    await cp(join(ROOT, name), join(copy, name), { recursive: true, filter: (file) => !file.includes('.sqlite') })
  await symlink(join(ROOT, 'node_modules'), join(copy, 'node_modules'))
  demo = await startDemo({ NODE_ENV: 'development' }, copy)
})

afterAll(async () => {
  await demo?.stop()
  await rm(copy, { recursive: true })
})

/** Saves the real file, with one change, into the copy. */
async function save(file: string, before: string, after: string): Promise<void> {
  const source = await readFile(join(ROOT, 'demo/portlets', file), 'utf8')
  expect(source).toContain(before)
  await writeFile(join(copy, 'demo/portlets', file), source.replace(before, after))
}

/** Resolves once the page is listening for deployments. */
async function openListening(path: string): Promise<Visitor> {
  const visitor = await visit(demo, '/login')
  const session = await visitor.page.createCDPSession()
  await visitor.page.goto('about:blank')
  await session.send('Network.enable')
  const listening = new Promise((resolve) => session.once('Network.webSocketHandshakeResponseReceived', resolve))
  await visitor.open(path)
  await listening
  visitor.requests.length = 0
  return visitor
}

describe("saving a portlet's file", () => {
  it('updates its window in place, and keeps the page state, the cart and what was typed', async () => {
    const visitor = await openListening('/shop?*.page=2')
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

  it('reloads the page in its state for a portlet with a client', async () => {
    const visitor = await openListening('/planner?*.length=300')
    await save('bed.ts', "en: 'Your bed'", "en: 'Raised bed'")
    await visitor.expectTexts(inWindow('bed', 'h2')).toEqual(['Raised bed'])
    await visitor.expectTexts('[data-shows=length]').toEqual(['300'])
  })

  it('updates a window that the app has mounted', async () => {
    const visitor = await openListening('/app/clinic')
    await save('clinic.ts', 'Send question', 'Ask away')
    await visitor.expectTexts(inWindow('clinic', 'button')).toEqual(['Ask away'])
  })

  it.each([
    ['a syntax error', 'search.ts', 'render(c) {', 'render(c) {{', 'Search'],
    ['a wrong definition', 'categories.ts', 'publicParameters: [', 'publicParameters: [1, ', 'Categories'],
  ])('leaves the old version serving after %s, until it is mended', async (_, file, before, after, title) => {
    const heading = inWindow(file.replace('.ts', ''), 'h2')
    await save(file, before, after)
    await expect.poll(demo.output, PATIENCE).toContain(`${file} was not deployed`)
    const visitor = await openListening('/shop')
    expect(await visitor.texts(heading)).toEqual([title])
    expect(await visitor.texts('.portlet-error')).toEqual([])
    await save(file, `en: '${title}'`, "en: 'Mended'")
    await visitor.expectTexts(heading).toEqual(['Mended'])
  })
})

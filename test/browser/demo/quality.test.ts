import axe from 'axe-core'
import { describe, expect, it } from 'vitest'
import { inWindow, useDemo, type Visitor } from './visitor.js'

const visit = useDemo()

/** Each address, with what is there once its scripts have run. */
const OPEN_PAGES = {
  '/shop': '.card',
  '/products/rose': 'form',
  '/planner?bed:mode=help': '#sowing-rows tr',
  '/app': '.card',
  '/app/cart': '.lines',
  '/app/clinic': '#clinic-ask-email',
  '/login': '#login-name',
}
const ADMIN_PAGES = {
  '/admin': 'fieldset',
  '/dashboard?pageEditor.edit=own': '[data-draggable]',
  '/dashboard': '.feed',
  '/dashboard?stock:mode=config': '#stock-save-notice',
}

async function findFaults({ page }: Visitor): Promise<string[]> {
  const faults: string[] = []
  await page.evaluate(axe.source)
  // Each scheme at another width, which covers both with half the runs.
  for (const [scheme, width] of [
    ['light', 1280],
    ['dark', 320],
  ] as const) {
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: scheme }])
    await page.setViewport({ width, height: 900 })
    const { violations } = (await page.evaluate('axe.run({ resultTypes: ["violations"] })')) as axe.AxeResults
    faults.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${scheme}, ${id}: ${html}`)))
    const overflow = await page.$eval('html', (root) => root.scrollWidth - root.clientWidth)
    if (overflow) faults.push(`${overflow} px too wide at ${width} px`)
  }
  return faults
}

describe.each([
  ['a visitor, in English', undefined, OPEN_PAGES],
  ['an administrator, in German', 'admin', { ...OPEN_PAGES, ...ADMIN_PAGES }],
] as const)('for %s', (_, as, pages) => {
  it.each(Object.entries(pages))(
    '%s passes axe in light and dark, and fits a phone',
    { timeout: 90_000 },
    async (path, ready) => {
      const visitor = await visit('/shop', { as })
      await visitor.addToCart('sunflower', 'Giant sunflower')
      if (as) await visitor.clickAndLoad('[name=language]')
      await visitor.open(path)
      await visitor.page.waitForSelector(ready)
      expect(await findFaults(visitor)).toEqual([])
    },
  )
})

it('passes axe with a refused form', async () => {
  const visitor = await visit('/shop')
  await visitor.click(inWindow('clinic', 'button'))
  await visitor.expectTexts('.portlet-field-error').toHaveLength(2)
  expect(await findFaults(visitor)).toEqual([])
})

it('passes axe with a sowing plan', async () => {
  const visitor = await visit('/planner')
  await visitor.click('[data-sku=tomato]')
  await visitor.expectText(inWindow('plan')).toMatch(/tomato/i)
  expect(await findFaults(visitor)).toEqual([])
})

it.each(['/shop', '/app'])('%s runs only scripts that have its nonce', async (path) => {
  const visitor = await visit(path)
  const policy = (await visitor.open(path))!.headers()['content-security-policy']
  expect(policy).toMatch(/default-src 'self'; script-src 'nonce-[^' ]+';/)
  expect(policy).not.toContain('unsafe')
  await visitor.page.evaluate(() => {
    document.body.append(Object.assign(document.createElement('script'), { text: 'document.title = "ran"' }))
  })
  await expect.poll(() => visitor.problems, { timeout: 20_000 }).toContain('CSP violation: script-src-elem')
  expect(await visitor.page.title()).not.toBe('ran')
  visitor.problems.length = 0
})

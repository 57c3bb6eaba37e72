import { existsSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { hasPostgres, startPostgres } from '../../support/postgres.js'
import { type Demo, startDemo, temporaryFolder } from './demo-process.js'
import { inWindow, useBrowser } from './visitor.js'

const visit = useBrowser()

async function start(env: NodeJS.ProcessEnv = {}): Promise<Demo> {
  const demo = await startDemo(env)
  onTestFinished(() => void demo.stop('SIGKILL'))
  return demo
}

async function expectToOutlastRestart(env: NodeJS.ProcessEnv): Promise<void> {
  const settings = { ...env, COOKIE_SECRET: 'the same for both starts' }
  const first = await start(settings)
  const member = await visit(first, '/shop', { as: 'member' })
  await member.addToCart('cactus', 'Column cactus')
  await member.click('.total button')
  await member.expectText(inWindow('cart')).toContain('Thank you!')
  await member.addToCart('tulip', 'Tulip bulbs')
  await member.open('/dashboard?stock:mode=edit')
  await member.fill('#stock-save-threshold', '4\n')
  await member.expectText(inWindow('stock')).toContain('fewer than 4')
  await member.click('#pageEditor-toggle')
  await member.click('[value="portlet:greenhouse/cart"]')
  await member.expectText(inWindow('cart_u1')).toContain('Tulip bulbs')
  await member.page.goto('about:blank')
  expect(await first.stop()).toBe(0)

  member.origin = (await start(settings)).origin
  await member.open('/dashboard')
  await member.expectText(inWindow('cart_u1')).toContain('Tulip bulbs')
  await member.expectText(inWindow('orders')).toContain('Column cactus')
  await member.expectText(inWindow('stock')).toContain('fewer than 4')
  await member.expectText('.feed li').toMatch(/^member placed order/)
  await member.page.goto('about:blank')
}

describe('a restart keeps the cart, orders, preferences, dashboard and feed', {
  timeout: 120_000,
}, () => {
  it('on SQLite', async () => {
    const folder = await temporaryFolder()
    onTestFinished(() => rm(folder, { recursive: true }))
    await expectToOutlastRestart({ SQLITE_FILE: join(folder, 'shop.sqlite') })
    expect(existsSync(join(folder, 'shop.sqlite'))).toBe(true)
  })

  // Each start gets a new SQLite file here, so what lasts has come from PostgreSQL.
  it.skipIf(!hasPostgres)('on PostgreSQL', async () => {
    const server = await startPostgres()
    onTestFinished(() => server.dispose())
    await expectToOutlastRestart({ DATABASE_URL: server.url })
  })
})

it.each(['SIGINT', 'SIGTERM'] as const)('shuts down cleanly on %s, with a live feed open', async (signal) => {
  const demo = await start()
  const member = await visit(demo, '/dashboard', { as: 'member' })
  await member.page.reload()
  await expect.poll(() => member.requests).toContain('live')
  expect(await demo.stop(signal)).toBe(0)
  expect(demo.output()).toMatch(/^Listening at .*\n$/)
  // The page goes on trying to reach its feed.
  await member.page.goto('about:blank')
  member.problems.length = 0
})

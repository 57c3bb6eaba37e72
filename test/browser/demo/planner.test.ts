import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { root } from '../../../scripts/assets.js'
import { inWindow, useDemo, type Visitor } from './visitor.js'

const visit = useDemo()
const TOMATOES = '#sowing-rows tr:first-child td:first-of-type'
const PLANNED = '#plan-form li span'

async function openPlanner(): Promise<Visitor> {
  const visitor = await visit('/planner')
  await visitor.expectTexts(TOMATOES).toEqual(['8'])
  visitor.requests.length = 0
  return visitor
}

async function lengthenBed({ page }: Visitor): Promise<void> {
  await page.focus('#bed-length')
  await page.keyboard.press('End')
}

describe('the classic clients', () => {
  it('use every function of the standard between them', async () => {
    const folder = join(root, 'demo/clients')
    const sources = await Promise.all((await readdir(folder)).map((file) => readFile(join(folder, file), 'utf8')))
    const { page } = await visit('/planner')
    const members = (await page.evaluate('portlet.register("bed").then(Object.keys)')) as string[]
    const unused = members.filter((name) => !sources.join().includes(`hub.${name}`))
    expect(unused.sort()).toEqual(['$busy', '$state', 'refresh', 'submit', 'updateState', 'whenIdle'])
  })

  it('share a public parameter, and request only the resource that depends on it', async () => {
    const visitor = await openPlanner()
    await lengthenBed(visitor)
    await visitor.expectTexts(TOMATOES).toEqual(['16'])
    expect(visitor.address).toBe('/planner?*.length=400')
    expect(visitor.requests).toEqual(['resource'])
    await visitor.click('[name=reset]')
    await visitor.expectTexts(TOMATOES).toEqual(['8'])
    await visitor.page.goBack()
    await visitor.expectTexts('[data-shows=length]').toEqual(['400'])
  })

  it('change their mode and window state with no request', async () => {
    const visitor = await openPlanner()
    await visitor.click('[name=tips]')
    await visitor.expectTexts('[data-help]:not([hidden])').toHaveLength(1)
    await visitor.click('[name=enlarge]')
    await visitor.page.waitForSelector(inWindow('sowing'), { hidden: true })
    expect(visitor.address).toBe('/planner?bed:mode=help&bed:state=maximized')
    expect(visitor.requests).toEqual([])
  })

  it('hear a client event, but not while their listener is removed', async () => {
    const visitor = await openPlanner()
    await visitor.click('[data-sku=tomato]')
    await visitor.expectTexts(PLANNED).toEqual(['Cherry tomato'])
    for (const selector of ['[type=checkbox]', '[data-sku=carrot]', '[type=checkbox]', '[data-sku=chilli]'])
      await visitor.click(selector)
    await visitor.expectTexts(PLANNED).toEqual(['Cherry tomato', 'Cayenne chilli'])
  })

  it('send a form as an action, whose event reaches a window with no client', async () => {
    const visitor = await openPlanner()
    await visitor.click('[data-sku=carrot]')
    await visitor.fill('#plan-form [name=carrot]', '5\n')
    await visitor.expectText(inWindow('cart')).toContain('5 × Early carrot')
    await visitor.expectTexts(PLANNED).toEqual([])
    expect(visitor.requests).toEqual(['action'])
  })

  it('show a failed action, and keep the plan', async () => {
    const visitor = await openPlanner()
    await visitor.click('[data-sku=carrot]')
    await visitor.page.setOfflineMode(true)
    await visitor.click('#plan-form button')
    await visitor.expectText('#plan-form [role=alert]').toContain("can't be reached")
    expect(await visitor.texts(PLANNED)).toEqual(['Early carrot'])
    expect(visitor.problems.splice(0).filter((text) => !text.includes('DISCONNECTED'))).toEqual([])
  })

  it('run a partial action, whose state Back undoes', async () => {
    const visitor = await openPlanner()
    await visitor.fill('[name=postcode]', '80331\n')
    await visitor.expectTexts('output').toEqual(['Delivery to 80331 takes 3 working days.'])
    expect(visitor.requests).toEqual(['token', 'partial'])
    expect(visitor.address).toBe('/planner?delivery.postcode=80331')
    await visitor.page.goBack()
    await visitor.expectText('output').toContain('Enter five digits')
  })

  it('start when a window that was loaded minimized is restored', async () => {
    const visitor = await visit('/planner?sowing:state=minimized')
    await visitor.click(inWindow('sowing', '[data-state=normal]'))
    await visitor.expectTexts(TOMATOES).toEqual(['8'])
  })
})

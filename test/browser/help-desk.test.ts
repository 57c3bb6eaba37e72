// One test for both help desks, so that their lines can be compared.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { measure } from '../../bench/lines.js'
import { linkPackages, runCommand, START, startForTest } from '../support/command.js'
import { eventually, serveForTest, useBrowser } from '../support/tab.js'

const { openTab } = useBrowser()

const built = mkdtempSync(join(tmpdir(), 'portlet-hub-help-desk-'))
beforeAll(async () => {
  cpSync(join(import.meta.dirname, '../../examples/help-desk'), built, { recursive: true })
  writeFileSync(join(linkPackages(built), 'package.json'), '{ "type": "module" }')
  expect(await runCommand(built, 'build', 'app.ts')).toMatchObject({ code: 0 })
})
afterAll(() => rmSync(built, { recursive: true }))

/** Each test gets the first tickets. */
const APPS = {
  'portlet-hub': () => startForTest(built, START),
  async htmx() {
    vi.resetModules()
    return serveForTest((await import('../../bench/help-desk/app.js')).app)
  },
}

async function visit(name: keyof typeof APPS, javaScript: boolean, path = '/') {
  const { origin } = await APPS[name]()
  const tab = await openTab(origin + path, { javaScript })
  onTestFinished(() => expect(tab.errors).toEqual([]))
  const { page } = tab

  const texts = (selector: string) =>
    tab.read(`[...document.querySelectorAll(${JSON.stringify(selector)})].map((each) => each.textContent.trim())`)
  async function find(path: string, index = 0) {
    await eventually(async () => (await page.$$(`xpath/${path}`)).length).toBeGreaterThan(index)
    return (await page.$$(`xpath/${path}`))[index] as any
  }
  const field = (label: string, index = 0) =>
    find(
      `//*[@id=//label[.="${label}"]/@for or @aria-label="${label}"][@name] | //label[normalize-space()="${label}"]/input`,
      index,
    )
  async function click(label: string, index = 0) {
    const control = await find(`//a[normalize-space()="${label}"] | //button[normalize-space()="${label}"]`, index)
    await Promise.all([!javaScript && page.waitForNavigation(), control.click()])
  }
  async function fill(label: string, text: string, index = 0) {
    const control = await field(label, index)
    await control.evaluate((input: HTMLInputElement) => input.select())
    await control.press('Backspace')
    await control.type(text)
  }
  const shows = (text: string) => eventually(() => tab.read('document.body.innerText')).toContain(text)
  const heading = (text: string) => eventually(() => texts('h1')).toEqual([text])
  return {
    tab,
    origin,
    click,
    fill,
    field,
    shows,
    heading,
    value: async (label: string, index = 0) => (await field(label, index)).evaluate((input: any) => input.value),
    numbers: (...ids: number[]) => eventually(() => texts('td:first-child')).toEqual(ids.map(String)),
    rows: (count: number) => eventually(() => texts('label[for$=quantity]')).toHaveLength(count),
    async logIn() {
      await heading('Log in')
      await fill('Name', 'agent')
      await fill('Password', 'secret')
      await click('Log in')
    },
  }
}

describe.each([
  ['portlet-hub', true],
  ['portlet-hub', false],
  ['htmx', true],
  ['htmx', false],
] as const)('%s, JavaScript %s', (name, javaScript) => {
  test('sorts, pages and searches, and Back undoes each', async () => {
    const desk = await visit(name, javaScript)
    await desk.numbers(1, 2, 3, 4, 5)
    await desk.click('Title')
    await desk.numbers(12, 11, 10, 6, 5)
    await desk.click('Next')
    await desk.numbers(4, 9, 8, 7, 3)
    await desk.fill('Search', javaScript ? 'slow' : 'slow\n')
    await desk.numbers(11, 5, 8, 2)
    await desk.tab.page.goBack()
    await desk.numbers(4, 9, 8, 7, 3)
    await desk.tab.page.goBack()
    await desk.numbers(12, 11, 10, 6, 5)
    await desk.tab.page.reload()
    await desk.numbers(12, 11, 10, 6, 5)
  })

  test('leads through the login to a ticket, and after a save back to the list as it was', async () => {
    const desk = await visit(name, javaScript)
    await desk.click('Next')
    await desk.click('Phone is slow')
    await desk.fill('Name', 'agent')
    await desk.fill('Password', 'guess')
    await desk.click('Log in')
    await desk.shows('The name or the password is wrong.')
    expect(await desk.value('Name')).toBe('agent')
    await desk.logIn()
    await desk.heading('Phone is slow')
    await desk.fill('Title', 'Phone is <b>dead</b>')
    await desk.click('Save')
    await desk.shows('Ticket 8 is saved.')
    await desk.heading('Phone is <b>dead</b>')
    await desk.click('Back to the list')
    await desk.numbers(6, 7, 8, 9, 10)
    await desk.shows('Phone is <b>dead</b>')
    expect(await desk.tab.read('document.body.innerText')).not.toContain('is saved')
    await desk.click('Log out')
    await eventually(() => desk.tab.read('document.body.innerText')).not.toContain('Log out')
  })

  test('takes a form with rows and an attachment', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'help-desk-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    writeFileSync(join(folder, 'log.txt'), 'It beeped.')
    const desk = await visit(name, javaScript)
    await desk.click('New ticket')
    await desk.logIn()
    await desk.heading('New ticket')
    for (const [index, part] of ['Fan', 'Fuse', 'Lamp'].entries()) {
      await desk.click('Add a row')
      await desk.rows(index + 1)
      await desk.fill('Part', part, index)
      await desk.fill('Quantity', part === 'Lamp' ? 'many' : '2', index)
    }
    await desk.click('Remove', 1)
    await desk.rows(2)
    await desk.click('Save')
    await desk.shows('Enter a title')
    await desk.shows('Enter a number')
    expect([await desk.value('Part', 1), await desk.value('Quantity', 1)]).toEqual(['Lamp', 'many'])
    expect(await desk.tab.read(`document.querySelectorAll('[aria-invalid=true][aria-describedby]').length`)).toBe(2)

    await desk.fill('Quantity', '3', 1)
    await (await desk.field('Urgent')).click()
    await (await desk.field('Attachment')).uploadFile(join(folder, 'log.txt'))
    await desk.fill('Title', 'Beamer beeps\n')
    await desk.shows('Ticket 13 is saved.')
    await desk.tab.page.reload()
    await desk.rows(2)
    expect([await desk.value('Part', 1), await desk.value('Quantity', 1)]).toEqual(['Lamp', '3'])
    expect(await desk.tab.property('[type=checkbox]', 'checked')).toBe(true)

    const url = await desk.tab.read(`[...document.links].find((link) => link.text === 'log.txt').href`)
    const cookie = (await desk.tab.page.cookies()).map(({ name, value }) => `${name}=${value}`).join('; ')
    const download = await fetch(url, { headers: { cookie } })
    expect([await download.text(), download.headers.get('content-disposition')]).toEqual([
      'It beeped.',
      expect.stringMatching(/^attachment.*log\.txt$/),
    ])
  })

  test('deletes a ticket, after a question if it can ask one', async () => {
    const desk = await visit(name, javaScript)
    await desk.click('Next')
    await desk.click('Phone is slow')
    await desk.logIn()
    await desk.heading('Phone is slow')
    const questions: string[] = []
    desk.tab.page.on('dialog', (dialog) => (questions.push(dialog.message()) > 1 ? dialog.accept() : dialog.dismiss()))
    if (javaScript) await desk.click('Delete')
    await desk.click('Delete')
    await desk.shows('Ticket 8 is deleted.')
    await desk.numbers(6, 7, 9, 10, 11)
    expect(questions).toEqual(javaScript ? ['Delete this ticket?', 'Delete this ticket?'] : [])
    expect((await desk.tab.page.goto(`${desk.origin}/tickets/8`))?.status()).toBe(404)
    expect((await desk.tab.page.goto(`${desk.origin}/nothing`))?.status()).toBe(404)
    await desk.heading('Page not found')
  })

  if (javaScript)
    test('keeps one chart while the search changes its data', async () => {
      const { tab, fill } = await visit(name, true)
      const label = () => eventually(() => tab.property('canvas', 'ariaLabel'))
      await label().toBe('Low,2; Normal,7; High,3')
      await tab.read(`window.canvas = document.querySelector('canvas')`)
      await fill('Search', 'printer')
      await label().toBe('Low,0; Normal,2; High,1')
      await tab.page.keyboard.type(' is')
      await label().toBe('Low,0; Normal,0; High,1')
      expect(await tab.read('window.canvas?.isConnected')).toBe(true)
    })
})

test('ours has at most 85% of the lines', () => {
  expect(measure('examples/help-desk').lines / measure('bench/help-desk').lines).toBeLessThanOrEqual(0.85)
})

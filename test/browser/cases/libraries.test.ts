import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Hono } from 'hono'
import { html, raw } from 'hono/html'
import { expect, it } from 'vitest'
import { root } from '../../../scripts/assets.js'
import { stepper } from '../../support/sample-portlets.js'
import { eventually, useBrowser } from '../../support/tab.js'
import { advance, pageLoads, post } from '../../support/updates.js'

const { open } = useBrowser()

const manual = readFileSync(join(root, 'docs/libraries.md'), 'utf8')

/** The markup and the glue that the manual shows for a library. */
function recipeFor(library: string): string {
  const [, markup = '', glue = ''] =
    /```html\n(.*?)<script>\n(.*?)\n<\/script>\n```/s.exec(manual.split(`## ${library}\n`)[1]!) ?? []
  expect(glue.split('\n').length).toBeLessThanOrEqual(5)
  return `${markup}<script>${glue}</script>`
}

const host = (app: Hono) =>
  app.get('/node_modules/*', (c) =>
    c.body(readFileSync(join(root, c.req.path)), 200, {
      'content-type': c.req.path.endsWith('.css') ? 'text/css' : 'text/javascript',
    }),
  )

async function openWith(files: string[], markup: (step: number) => string, more = {}) {
  const tags = files.map((file) =>
    file.endsWith('.css')
      ? `<link rel="stylesheet" href="/node_modules/${file}">`
      : `<script src="/node_modules/${file}" ${file.includes('alpine') ? 'defer' : ''}></script>`,
  )
  const a = stepper(
    (step, c) =>
      html`<p id="saved">${c.state.getValue('saved')}</p>${post(c, `${markup(step)}<button id="save">Save</button>`)}`,
    {
      dependencies: [{ name: 'library', markup: raw(tags.join('')) }],
      action: (c) => c.state.setValue('saved', c.parameters.getValues('value')?.join() ?? ''),
      ...more,
    },
  )
  const { tab, site } = await open({ a }, { host })
  const updateTwice = async () => {
    await advance(tab)
    await advance(tab)
    expect([pageLoads(site), tab.errors]).toEqual([1, []])
  }
  const save = async (expected: string) => {
    await tab.read('save.click()')
    await tab.shows('#saved', expected)
  }
  const count = (selector: string) => tab.read(`document.querySelectorAll('${selector}').length`)
  return { tab, updateTwice, save, count }
}

it('Chart.js draws the new figures, and leaves no old chart', async () => {
  const { tab, updateTwice } = await openWith(['chart.js/dist/chart.umd.js'], (step) =>
    recipeFor('Chart.js').replace('[3, 5]', `[3, ${step}]`),
  )
  await updateTwice()
  expect(
    await tab.read(
      'Object.values(Chart.instances).map((chart) => [chart.canvas.isConnected, chart.data.datasets[0].data])',
    ),
  ).toEqual([[true, [3, 2]]])
})

it('flatpickr keeps the picked day, and has one calendar', async () => {
  const { tab, updateTwice, save, count } = await openWith(
    ['flatpickr/dist/flatpickr.js', 'flatpickr/dist/flatpickr.css'],
    () => recipeFor('flatpickr'),
  )
  await tab.click('#day + input')
  await tab.read(`day._flatpickr.setDate('2026-03-04', true)`)
  await updateTwice()
  expect([await count('.flatpickr-calendar'), await tab.property('#day + input', 'value')]).toEqual([
    1,
    'March 4, 2026',
  ])
  await save('2026-03-04')
  await eventually(() => tab.property('#day + input', 'value')).toBe('')
})

it('Tom Select keeps the chosen and the created items', async () => {
  const { tab, updateTwice, save, count } = await openWith(
    ['tom-select/dist/js/tom-select.complete.js', 'tom-select/dist/css/tom-select.css'],
    () => recipeFor('Tom Select'),
  )
  await tab.click('.ts-control')
  await tab.read(`void (tags.tomselect.addItem('pear'), tags.tomselect.createItem('quince'))`)
  await updateTwice()
  expect([await count('.ts-wrapper'), await tab.read('tags.tomselect.items')]).toEqual([1, ['pear', 'quince']])
  await save('pear,quince')
  await eventually(() => tab.look('tags.tomselect?.items')).toEqual([])
})

it('Tom Select shows the saved choice, not the one before it', async () => {
  const stored = (step: number) =>
    recipeFor('Tom Select').replace(`<option>${step ? 'pear' : 'apple'}`, `<option selected>${step ? 'pear' : 'apple'}`)
  const { tab } = await openWith(['tom-select/dist/js/tom-select.complete.js'], stored, {
    action: (c: any) => c.state.setValue('step', '1'),
  })
  await tab.click('.ts-control input')
  await tab.read(`void (tags.tomselect.setValue(['pear']), save.click())`)
  await tab.shows('#step', '1')
  await eventually(() => tab.look('tags.tomselect?.items')).toEqual(['pear'])
})

it('Trix keeps the text that is being written, and is empty once that is saved', async () => {
  const markup = /```html\n(.*?)```/s.exec(manual.split('## Trix\n')[1]!)![1]!
  const { tab, updateTwice, save, count } = await openWith(
    ['trix/dist/trix.umd.js', 'trix/dist/trix.css'],
    () => markup,
  )
  await tab.click('trix-editor')
  await tab.page.keyboard.type('pe')
  await tab.until(`body.value.includes('pe')`)
  await updateTwice()
  await tab.page.keyboard.type('ar')
  await tab.until(`body.value.includes('pear')`)
  expect(await count('trix-toolbar')).toBe(1)
  await save('<div>pear</div>')
  await tab.shows('trix-editor', '')
})

it('Alpine starts on the new markup, with what was typed', async () => {
  const markup = /```html\n(.*?)```/s.exec(manual.split('## Alpine\n')[1]!)![1]!
  const { tab, updateTwice, save } = await openWith(['alpinejs/dist/cdn.js'], () => markup, { update: 'replace' })
  await tab.type('[x-model]', 'pear')
  await updateTwice()
  await tab.shows('[x-text]', '4')
  await tab.page.keyboard.type('s')
  await tab.shows('[x-text]', '5')
  await save('pears')
  await tab.shows('[x-text]', '0')
})

it('Bootstrap’s modal leaves no backdrop, and opens again', async () => {
  const { tab, count } = await openWith(
    ['bootstrap/dist/js/bootstrap.bundle.js', 'bootstrap/dist/css/bootstrap.css'],
    () => recipeFor("Bootstrap's modal"),
  )
  for (const _ of [1, 2]) {
    await tab.click('[data-bs-toggle]')
    await tab.until(`document.activeElement === ask && ask.classList.contains('show')`)
    await advance(tab)
    await eventually(() => count('.modal-backdrop, .modal-open, .modal.show')).toBe(0)
    expect(await tab.read('document.body.style.overflow')).toBe('')
  }
  await tab.read(
    `document.querySelector('[data-bs-toggle]').click(); void ask.addEventListener('hidden.bs.modal', () => (window.isOver = true))`,
  )
  await advance(tab)
  await tab.until('window.isOver')
  expect([await count('.modal'), await count('.modal-backdrop, .modal-open'), tab.errors]).toEqual([1, 0, []])
})

// @vitest-environment happy-dom
import { Hono } from 'hono'
import { html } from 'hono/html'
import { defineClient, register } from 'portlet-hub'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { openClientPage } from 'portlet-hub/testing'
import { expect, onTestFinished, test } from 'vitest'
import * as z from 'zod'

const counter = definePortlet({
  name: 'counter',
  client: '/assets/counter.js',
  modes: ['edit'],
  data: (c) => ({ count: c.session.get<number>('count') ?? 0 }),
  render: (c) => html`<p>${c.state.portletMode}</p><output></output>`,
  async action(c) {
    const form = await c.bind(z.object({ by: z.number('No number'), day: z.date().optional() }))
    if (form.ok) c.session.set('count', form.value.by + (form.value.day?.getUTCDate() ?? 0))
    if (form.ok) c.flash('Counted')
  },
})
const shown = () => document.querySelector('.portlet-body')?.textContent

test('runs a client that the test passes', async () => {
  let ends = 0
  const client = defineClient<typeof counter>(({ element, $data, signal }) => {
    $data.subscribe(({ count }) => element.querySelector('output')!.replaceChildren(`${count}`))
    signal.addEventListener('abort', () => ends++)
  })
  const page = await openClientPage(counter, { clients: { '/assets/counter.js': client } })
  onTestFinished(page.close)
  expect(shown()).toBe('view0')
  const portlet = await register('counter')
  expect(await portlet.submit('default', { by: 'x' })).toEqual({ ok: false, errors: { by: ['No number'] } })
  expect(await portlet.submit('default', { by: 2, day: new Date('2026-03-05') })).toMatchObject({
    ok: true,
    messages: [{ text: 'Counted' }],
  })
  expect(shown()).toBe('view7')
  await portlet.updateState((state) => state.setPortletMode('edit'))
  await expect.poll(shown).toBe('edit7')
  await page.close()
  expect([ends, page.errors]).toEqual([2, []])
})

test('runs a client that the app serves, and says so if it serves none', async () => {
  const code = `import { defineClient } from 'portlet-hub'\nexport default defineClient(({ element, $data }) => element.append($data.get().count + '!'))`
  const { app } = createPortal({ pages: [{ path: '/', windows: { counter } }] })
  await openClientPage(new Hono().get('/assets/counter.js', (c) => c.body(code)).route('/at', app))
  expect(shown()).toBe('view0!')
  const page = await openClientPage(counter)
  onTestFinished(page.close)
  expect(`${page.errors}`).toContain('pass it in the option "clients"')
})

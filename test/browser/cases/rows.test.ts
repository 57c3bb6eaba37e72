import { html, raw } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import * as z from 'zod'
import { createGate, eventually, useBrowser } from '../../support/tab.js'
import { WAYS } from '../../support/updates.js'

const { open } = useBrowser()

const Rows = z.object({ rows: z.array(z.object({ id: z.string(), text: z.string() })) })

describe.each(WAYS)('rows in a window that is %s', (_, script) => {
  async function openRows() {
    const server = {
      stored: { rows: ['A', 'B', 'C'].map((text) => ({ id: text, text })) },
      wait: async (): Promise<unknown> => 0,
    }
    const a = definePortlet({
      name: 'a',
      render(c) {
        const form = c.formFor(Rows, server.stored)
        const rows = form.rows('rows', 'Rows', (row) => {
          const id = row.field('id')
          return [html`<input type="hidden" ${id.attributes} value="${id.value}">`, row.input('text', 'Text')]
        })
        return html`<form ${form.attributes}>${rows}<button id="save">Save</button></form>
          <form method="post" action="${c.actionUrl({ name: 'mail' })}"><button id="mail">Mail</button></form>
          <a id="on" href="${c.renderUrl({ parameters: { n: 1 } })}">On</a>${raw(script)}`
      },
      action: {
        mail: (c) => c.flash('Mailed'),
        async default(c) {
          await server.wait()
          const form = await c.bind(Rows)
          if (form.ok) server.stored = form.value
        },
      },
    })
    const { tab } = await open({ a })
    const shows = (...rows: string[]) =>
      eventually(() =>
        tab.read(`[...document.querySelectorAll('[name$=text]')].map(({ name, value }) => name.split('.')[1] + value)`),
      ).toEqual(rows)
    const append = async (row: number, text: string) => {
      await tab.read(
        `{ const field = document.querySelector('#a-rows-${row}-text'); field.focus(); field.setSelectionRange(99, 99) }`,
      )
      await tab.page.keyboard.type(text)
    }
    return { tab, server, shows, append, stored: () => server.stored.rows.map(({ id, text }) => `${id}=${text}`) }
  }

  test("a removed row's text doesn't return in another row", async () => {
    const { tab, shows, append, stored } = await openRows()
    await append(0, ' gone')
    await tab.click('[name=hub-remove-row]')
    await shows('1B', '2C')
    await tab.click('[name=hub-add-row]')
    await shows('1B', '2C', '3')
    await append(3, 'D\n')
    await shows('0B', '1C', '2D')
    expect(stored()).toEqual(['B=B', 'C=C', '=D'])
  })

  test('typing during a save stays in its row, which the save renumbers', async () => {
    const { tab, server, shows, append } = await openRows()
    await tab.click('[name=hub-remove-row]')
    await shows('1B', '2C')
    const gate = createGate()
    server.wait = gate.pass
    await tab.click('#save')
    await gate.reached
    await append(1, '-1')
    gate.open()
    await tab.idle()
    await tab.page.keyboard.type('2')
    await shows('0B-12', '1C')
  })

  test('a save right after a removal leaves that row out', async () => {
    const { tab, server, shows, stored } = await openRows()
    const gate = createGate()
    server.wait = gate.pass
    await tab.click('[name=hub-remove-row]')
    await tab.click('#save')
    gate.open()
    await shows('0B', '1C')
    expect(stored()).toEqual(['B=B', 'C=C'])
  })

  test('unsaved rows outlast another form, and come back with Back', async () => {
    const { tab, shows, append } = await openRows()
    await tab.click('[name=hub-add-row]')
    await shows('0A', '1B', '2C', '3')
    await append(3, 'D')
    await tab.click('#mail')
    await tab.shows('.portlet-message', 'Mailed')
    await tab.idle()
    await shows('0A', '1B', '2C', '3D')
    await tab.click('#on')
    await shows('0A', '1B', '2C')
    await tab.read('history.back()')
    await shows('0A', '1B', '2C', '3D')
  })
})

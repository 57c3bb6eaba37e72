import { html } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'
import { describe, expect, it, vi } from 'vitest'
import { notes, showing, stepper } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser } from '../../support/tab.js'
import { advance, createOutage, post } from '../../support/updates.js'

const { open } = useBrowser()

describe('a form acts on what it shows', () => {
  async function openRecords() {
    const gate = createGate()
    const outage = createOutage()
    const deleted: string[] = []
    const record = (c: Pick<RenderContext, 'state'>) => c.state.getValue('record', 'A')
    const list = showing((c) => html`<a id="b" href="${c.renderUrl({ parameters: { record: 'B' } })}">B</a>`, {
      publicParameters: ['record'],
    })
    const detail = showing(
      async (c) => {
        if (record(c) === 'B') await gate.pass()
        return post(c, `<button id="delete">Delete ${record(c)}</button>`)
      },
      { publicParameters: ['record'], action: (c) => void deleted.push(record(c)) },
    )
    return { gate, outage, deleted, ...(await open({ list, detail }, { host: outage.host })) }
  }
  const ALERT = `${frameOf('detail')} .portlet-alert`

  it.each(['late', 'failed'])('when a link’s markup is %s', async (trouble) => {
    const { tab, gate, outage, deleted } = await openRecords()
    outage.isOn = trouble === 'failed'
    await tab.click('#b')
    await (outage.isOn ? tab.shows(ALERT, "That didn't work.") : gate.reached)
    outage.isOn = false
    await tab.click('#delete')
    await eventually(() => tab.text(ALERT)).toContain('had changed')
    gate.open()
    await tab.shows('#delete', 'Delete B')
    expect(deleted).toEqual([])
    await tab.click('#delete')
    await eventually(() => deleted).toEqual(['B'])
  })

  it('when a script sends it natively while the markup is late', async () => {
    const { tab, gate, deleted } = await openRecords()
    await tab.click('#b')
    await gate.reached
    await tab.until(`document.querySelector('${frameOf('detail')} a').href.includes('record=B')`)
    await tab.loading(() => tab.read('document.forms[0].submit()'))
    expect(deleted).toEqual(['A'])
  })

  it('or on what its own window’s queued submits have led to', async () => {
    const gate = createGate()
    const a = showing(
      (c) =>
        html`<p id="trail">${c.state.getValue('trail')}</p>${post(c, '<button id="x" name="add" value="x">X</button><button id="y" name="add" value="y">Y</button>')}`,
      {
        publicParameters: ['trail'],
        async action(c) {
          await gate.pass()
          c.state.setValue('trail', c.state.getValue('trail', '') + c.parameters.getValue('add'))
        },
      },
    )
    const { tab } = await open({ a })
    await tab.click('#x')
    await tab.click('#y')
    gate.open()
    await tab.shows('#trail', 'xy')
  })
})

describe('one click', () => {
  async function openForm(content: string) {
    const ran: unknown[] = []
    const a = stepper((_, c) => post(c, content), { action: (c) => void ran.push(c.parameters.getValue('by', 'none')) })
    const opened = await open({ a })
    /** A later request, by whose end any second action would have come. */
    const settle = async () => {
      await opened.tab.until(`document.readyState === 'complete' && !document.querySelector('[aria-busy]')`)
      await advance(opened.tab)
    }
    return { ...opened, ran, settle }
  }

  it('is no action when a listener on the window cancels it', async () => {
    const { tab, ran, settle } = await openForm('<button id="go">Go</button>')
    await tab.read(`addEventListener('submit', (event) => event.preventDefault())`)
    await tab.click('#go')
    await settle()
    expect(ran).toEqual([])
  })

  it('is one action when its handler calls submit() too', async () => {
    const { tab, ran, settle } = await openForm('<button id="go" onclick="this.form.submit()">Go</button>')
    await tab.loading(() => tab.click('#go'))
    await settle()
    expect(ran).toHaveLength(1)
  })

  it('is one action, with its button, when its handler calls requestSubmit() too', async () => {
    const { tab, ran, settle } = await openForm(
      '<button id="go" name="by" value="button" onclick="this.form.requestSubmit()">Go</button>',
    )
    await tab.click('#go')
    await settle()
    expect(ran).toEqual(['button'])
  })

  it('is one action when a timer calls submit() while it runs', async () => {
    const gate = createGate()
    const ran = vi.fn(gate.pass)
    const { tab, site } = await open({ a: notes(ran) })
    await tab.type('#a-text', 'pear\n')
    await gate.reached
    await tab.read('document.forms[0].submit()')
    gate.open()
    await tab.shows('#a-saved', 'pear')
    expect(site.requests).toEqual(['page', 'action'])
  })
})

it('an action that redirects to a response with no page works a second time', async () => {
  const ran = vi.fn()
  let fetched = 0
  const a = showing((c) => post(c, '<button id="export">Export</button>'), {
    action(c) {
      ran()
      c.redirect('/report')
    },
  })
  const { tab } = await open(
    { a },
    {
      host: (app) =>
        app.get('/report', (c) => {
          fetched++
          return c.body(null, 204)
        }),
    },
  )
  await tab.click('#export')
  await eventually(() => fetched).toBe(1)
  await tab.click('#export')
  await eventually(() => ran.mock.calls.length).toBe(2)
})

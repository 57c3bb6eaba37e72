import { html, raw } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { showing, stepper } from '../../support/sample-portlets.js'
import { eventually, useBrowser } from '../../support/tab.js'
import { createOutage, isInView, post, stepOf, TALL } from '../../support/updates.js'

const { open } = useBrowser()

describe('the user sees', () => {
  it('what a link at the foot of a long window has led to', async () => {
    const a = showing((c) =>
      stepOf(c)
        ? raw('<p id="detail">Detail</p>')
        : html`${raw(TALL)}<a id="go" href="${c.renderUrl({ parameters: { step: '1' } })}">Go</a>`,
    )
    const { tab } = await open({ a, b: showing(() => raw(TALL)) })
    await tab.click('#go')
    await tab.until(`window.detail && ${isInView('#detail')}`)
  })

  it('the row that a link has changed, without a jump to the top', async () => {
    const a = showing(
      (c) =>
        html`${raw(TALL)}<p id="row">${stepOf(c) ? 'Editing' : html`<a id="go" href="${c.renderUrl({ parameters: { step: '1' } })}">Edit</a>`}</p>${raw(TALL)}`,
    )
    const { tab } = await open({ a })
    await tab.click('#go')
    await tab.shows('#row', 'Editing')
    await tab.idle()
    expect(await tab.read(isInView('#row'))).toBe(true)
  })

  it('the first error of a refused form, and hears it', async () => {
    const a = showing(
      (c) =>
        post(
          c,
          html`<input name="email"><b id="error">${c.form.getError('email')}</b>${raw(TALL)}<button id="save">Save</button>`,
        ),
      {
        action: (c) => c.refuseForm({ email: 'Enter an address' }),
      },
    )
    const { tab } = await open({ a })
    await tab.read(`{
      const { attachShadow } = Element.prototype
      Element.prototype.attachShadow = function (init) { return (window.spoken = attachShadow.call(this, init)) }
    }`)
    await tab.click('#save')
    await tab.until(`error.textContent && ${isInView('#error')}`)
    await eventually(() => tab.look(`[window.spoken?.host.getAttribute('role'), window.spoken?.textContent]`)).toEqual([
      'status',
      'Enter an address',
    ])
  })
})

describe('a failure', () => {
  async function fail(markup: (c: RenderContext) => unknown, before = '', options = {}) {
    const outage = createOutage()
    const { tab } = await open({ a: showing(markup as any, { action() {} }) }, { host: outage.host, ...options })
    outage.isOn = true
    await tab.read(before || '0')
    await tab.click('#save')
    await tab.until(`document.querySelector('${SHOWN}')`)
    return tab
  }
  const SHOWN = '.portlet-alert:not(:empty)'
  const SAVE = '<button id="save">Save</button>'

  it('is in view at the foot of a long form', async () => {
    const tab = await fail((c) => post(c, TALL + SAVE))
    expect(await tab.read(isInView(SHOWN))).toBe(true)
  })

  it('is inside a modal dialog', async () => {
    const tab = await fail((c) => html`<dialog id="ask">${post(c, SAVE)}</dialog>`, 'ask.showModal()')
    expect(await tab.read(`ask.contains(document.querySelector('${SHOWN}'))`)).toBe(true)
  })

  it('enables the button that disabled itself', async () => {
    const tab = await fail(
      (c) =>
        html`<div onsubmit="save.disabled = true">${post(c, `${SAVE}<button id="never" disabled>No</button>`)}</div>`,
    )
    await eventually(() => tab.look('[save.disabled, never.disabled]')).toEqual([false, true])
  })

  it('is told in the site’s language alone', async () => {
    const tab = await fail((c) => post(c, SAVE), '', {
      locales: ['de'],
      messages: { de: { 'window.requestFailed': 'Das ging nicht.' } },
    })
    expect(await tab.text(SHOWN)).toBe('Das ging nicht.')
  })
})

it('a field with autofocus takes the focus from a link that has gone', async () => {
  const a = showing((c) =>
    stepOf(c)
      ? raw('<input id="text" autofocus>')
      : html`<a id="go" href="${c.renderUrl({ parameters: { step: '1' } })}">Edit</a>`,
  )
  const { tab } = await open({ a })
  await tab.click('#go')
  await eventually(tab.focused).toBe('text')
})

describe('a link with a fragment', () => {
  async function follow(id: string) {
    const link = (c: RenderContext, id: string, step: string, fragment?: string) =>
      html`<a id="${id}" href="${c.renderUrl({ parameters: { step }, fragment })}">${id}</a> `
    const a = stepper(
      (
        _,
        c,
      ) => html`${link(c, 'toId', '1', 'part')}${link(c, 'toName', '1', 'named')}${link(c, 'plain', '2')}${raw(TALL)}
        <h3 id="part">Part</h3><a name="named"></a><input id="after">${link(c, 'toTop', '1', 'top')}${raw(TALL)}`,
    )
    const { tab } = await open({ a })
    await tab.click(id)
    await tab.until('location.hash')
    return tab
  }

  it('sets :target and the start for Tab, is one history entry, and the next link leaves it behind', async () => {
    const tab = await follow('#toId')
    await tab.until(`part.matches(':target') && ${isInView('#part')}`)
    await tab.page.keyboard.press('Tab')
    expect(await tab.focused()).toBe('after')
    await tab.click('#plain')
    await tab.shows('#step', '2')
    expect(await tab.read(`[location.hash, part.matches(':target')]`)).toEqual(['', false])
    await tab.read('history.go(-2)')
    await tab.shows('#step', '0')
  })

  it.each([
    ['#toName', isInView('a[name]')],
    ['#toTop', 'scrollY === 0'],
  ])('%s goes where the browser would', async (id, isThere) => {
    await (await follow(id)).until(isThere)
  })
})

import { html, raw } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { isChromium } from '../../support/browser.js'
import { chooseFile, showing, stepper } from '../../support/sample-portlets.js'
import { createGate, eventually, type Tab, useBrowser } from '../../support/tab.js'
import { advance, post, rawStepper, TALL, WAYS } from '../../support/updates.js'

const { open } = useBrowser()

describe.each(WAYS)('in a window that is %s', (_, script) => {
  const openOn = (markup: (step: number, c: RenderContext) => unknown, more = {}) =>
    open({ a: stepper((step, c) => html`${markup(step, c)}${raw(script)}`, more) })

  describe('a notice above', () => {
    const openForm = () =>
      openOn((step) =>
        raw(`${step ? '<div>Saved as a draft</div>' : ''}<div><small>Version ${step}</small>
          <input id="file" type="file"><input id="price" type="number" step="any"><input id="city" value="${step ? 'Kyoto' : ''}">
          <details id="help"><summary>Help</summary>Text</details><div id="terms" style="height: 60px; overflow: auto">${TALL}</div></div>`),
      )

    it('costs no file, open details, scroll position or half-typed number', async () => {
      const { tab } = await openForm()
      await tab.read(chooseFile('a.txt', 1))
      await tab.click('summary')
      await tab.read('terms.scrollTop = 300')
      await tab.type('#price', '1.')
      await advance(tab)
      await tab.page.keyboard.type('5')
      expect(await tab.read('[file.files[0]?.name, help.open, terms.scrollTop, price.value]')).toEqual([
        'a.txt',
        true,
        300,
        '1.5',
      ])
    })

    it('lets a composition go on', async () => {
      const { tab } = await openForm()
      await tab.page.focus('#city')
      await tab.read('void (window.first = city)')
      // Only Chromium's driver has an input method.
      const ime = isChromium ? await tab.page.createCDPSession() : undefined
      if (ime) await ime.send('Input.imeSetComposition', { text: 'に', selectionStart: 1, selectionEnd: 1 })
      else
        await tab.read(
          `city.dispatchEvent(new CompositionEvent('compositionstart', { bubbles: true })); city.value = '日本'`,
        )
      await advance(tab)
      await ime?.send('Input.insertText', { text: '日本' })
      expect(await tab.read('[city.value, city === first, city === document.activeElement]')).toEqual([
        '日本',
        true,
        true,
      ])
    })
  })

  it('a details keeps what the user did, and otherwise follows the server', async () => {
    const { tab } = await openOn((step) =>
      raw(
        `<details id="first" ${step ? '' : 'open'}><summary>One</summary></details><details id="tips" open><summary>Tips</summary></details>`,
      ),
    )
    await tab.click('#tips summary')
    await advance(tab)
    await advance(tab)
    expect(await tab.read('[first.open, tips.open]')).toEqual([false, false])
  })

  it('what a widget has written stays, through several updates', async () => {
    const { tab } = await openOn(() =>
      raw(`<form><input id="owner" name="owner"><input id="ownerId" name="ownerId" type="hidden"><input id="phrase" name="phrase" type="password">
        <select id="team" name="team"><option>None</select><div id="note" contenteditable></div>
        <button id="pick" type="button" onclick="owner.value = 'Sales'; ownerId.value = '42'; phrase.type = 'text'; team.add(new Option('Red', 'red', false, true))">Pick</button></form>`),
    )
    await tab.type('#phrase', 'pear')
    await tab.click('#pick')
    await tab.type('#note', 'dr')
    await advance(tab)
    await advance(tab)
    await tab.page.keyboard.type('aft')
    expect(await tab.read('[owner.value, ownerId.value, phrase.value, team.value, note.textContent]')).toEqual([
      'Sales',
      '42',
      'pear',
      'red',
      'draft',
    ])
  })

  describe('text stays with its record', () => {
    it.each<[string, (step: number, c: RenderContext) => unknown]>([
      [
        'a hidden field',
        (step, c) => post(c, `<input type="hidden" name="person" value="${step}"><input name="city">`),
      ],
      ['an action parameter', (step, c) => post(c, '<input name="city">', { person: String(step) })],
    ])('that %s names, and Back brings it back', async (_, form) => {
      const { tab } = await openOn(form)
      await tab.type('[name=city]', 'Bergen')
      await advance(tab)
      expect(await tab.property('[name=city]', 'value')).toBe('')
      await tab.read('history.back()')
      await tab.shows('#step', '0')
      expect(await tab.property('[name=city]', 'value')).toBe('Bergen')
    })

    it('though a token changes', async () => {
      const { tab } = await openOn((step, c) =>
        post(c, `<input type="hidden" name="_csrf" value="${step}"><input name="city">`),
      )
      await tab.type('[name=city]', 'Bergen')
      await advance(tab)
      expect(await tab.property('[name=city]', 'value')).toBe('Bergen')
    })

    it.each<[string, (c: RenderContext, items: string[]) => unknown]>([
      [
        'a form each',
        (c, items) => items.map((item) => post(c, `${item} <input name="count" class="${item}">`, { item })),
      ],
      [
        'one form',
        (c, items) => post(c, items.map((item) => `<p>${item} <input name="count" class="${item}"></p>`).join('')),
      ],
      [
        'hidden keys',
        (c, items) =>
          post(
            c,
            items
              .map(
                (item) =>
                  `<p><input type="hidden" name="item" value="${item}"><input name="count" class="${item}"></p>`,
              )
              .join(''),
          ),
      ],
    ])('when a row above goes, with %s', async (_, rows) => {
      const { tab } = await openOn((step, c) => rows(c, ['apple', 'pear', 'plum'].slice(step)))
      const values = () =>
        tab.read(`[...document.querySelectorAll('[name=count]')].map((field) => field.className + field.value)`)
      await tab.type('.pear', '9')
      await advance(tab)
      expect(await values()).toEqual(['pear9', 'plum'])
      await advance(tab)
      expect(await values()).toEqual(['plum'])
    })
  })

  describe.each<[string, (c: RenderContext, item: string) => unknown]>([
    ['an id', (_, item) => raw(`<li id="${item}"><input name="note" class="${item}"></li>`)],
    ['a text', (_, item) => raw(`<li>${item} <input name="note" class="${item}"></li>`)],
    [
      'a button',
      (c, item) => post(c, `<input name="note" class="${item}"><button name="id" value="${item}">Save</button>`),
    ],
  ])('in rows that have %s', (_, row) => {
    it('a draft and the focus stay with their row, down to the last', async () => {
      const lists = [['pear'], ['apple', 'pear'], ['pear'], ['plum']]
      const { tab } = await openOn((step, c) => html`<ul>${lists[step]!.map((item) => row(c, item))}</ul>`)
      await tab.type('.pear', '9')
      for (const expected of [['apple', 'pear9 focused'], ['pear9 focused'], ['plum']]) {
        await advance(tab)
        expect(
          await tab.read(
            `[...document.querySelectorAll('[name=note]')].map((each) => each.className + each.value + (each === document.activeElement ? ' focused' : ''))`,
          ),
        ).toEqual(expected)
      }
    })
  })

  it('a served field keeps its draft beside a row that a script has added', async () => {
    const { tab } = await openOn(() => raw('<div><input name="line"></div>'))
    await tab.type('[name=line]', 'one')
    await tab.read(`document.querySelector('[name=line]').insertAdjacentHTML('afterend', '<input name="line">')`)
    await advance(tab)
    expect(await tab.property('[name=line]', 'value')).toBe('one')
  })

  it('a draft keeps the version that it began with, until its submit is answered', async () => {
    const form = (step: number, c: RenderContext) =>
      post(c, `<input type="hidden" id="version" name="version" value="${step}"><input id="text" name="text">`)
    const { tab } = await openOn(form, {
      action: (c: any) => c.state.setValue('step', `7${c.parameters.getValue('version')}`),
    })
    await tab.type('#text', 'pear')
    await advance(tab)
    await tab.page.keyboard.press('Enter')
    await tab.shows('#step', '70')
    expect(await tab.property('#version', 'value')).toBe('70')
  })

  it('a field that submits on change sends nothing half typed', async () => {
    const { tab, site } = await openOn(
      (_, c) => post(c, '<input id="text" name="text" onchange="this.form.requestSubmit()">'),
      { action() {} },
    )
    await tab.type('#text', 'pe')
    await advance(tab)
    await tab.idle()
    expect([await tab.property('#text', 'value'), site.requests]).toEqual(['pe', ['page', 'refresh']])
  })

  it('Back brings a draft and the scroll position back', async () => {
    const { tab } = await openOn((step) => raw(step ? 'Help' : `${TALL}<textarea id="text"></textarea>${TALL}`))
    await tab.type('#text', 'draft')
    const before = await tab.read('(text.scrollIntoView(), Math.round(scrollY))')
    await advance(tab)
    await tab.read('history.back()')
    await eventually(() => tab.look('[window.text?.value, Math.round(scrollY)]')).toEqual([
      'draft',
      expect.closeTo(before, -1),
    ])
  })

  it('a saved form is empty, and doesn’t look invalid', async () => {
    const head = () =>
      raw(`<script>customElements.define('chat-field', class extends HTMLElement {
        static formAssociated = true
        #internals = this.attachInternals()
        input = this.attachShadow({ mode: 'open' }).appendChild(document.createElement('input'))
        connectedCallback() { this.input.oninput = () => this.#internals.setFormValue(this.value) }
        get value() { return this.input.value }
        set value(text) { this.#internals.setFormValue((this.input.value = text)) }
      })</script>`)
    const { tab } = await openOn(
      (_, c) =>
        html`<p id="last">${c.state.getValue('last')}</p>${post(c, '<chat-field id="chat" name="text"></chat-field><input id="item" name="item" required><button id="add">Add</button>')}`,
      {
        head,
        action: (c: any) => c.state.setValue('last', c.parameters.getValue('text') + c.parameters.getValue('item')),
      },
    )
    await tab.read('chat.input.focus()')
    await tab.page.keyboard.type('he')
    await advance(tab)
    await tab.page.keyboard.type('y')
    await tab.type('#item', 'milk\n')
    await tab.shows('#last', 'heymilk')
    expect(
      await tab.read(`[chat.value, item.value, item.matches(':user-invalid'), document.activeElement.id]`),
    ).toEqual(['', '', false, 'item'])
  })

  describe('a refused form', () => {
    async function refuse(beforeAnswer = async (_: Tab) => {}) {
      const gate = createGate()
      const a = showing(
        (c) => html`<p id="heard">${c.state.getValue('heard')} ${c.state.getValue('record')}</p>
          <form method="post" enctype="multipart/form-data" action="${c.actionUrl()}"><textarea id="text" name="text">${c.form.getValue('text')}</textarea>
          <input type="file" id="file" name="file"><b id="error">${c.form.getError('text')}</b><button id="save">Save</button></form>${raw(script)}`,
        {
          publicParameters: ['record'],
          events: { changed: (c) => c.state.setValue('heard', 'Heard') },
          action: (c) => gate.pass().then(() => c.refuseForm({ text: 'Too short' })),
        },
      )
      const b = showing(
        (c) =>
          html`${post(c, '<button id="tell">Tell</button>')}<a id="other" href="${c.renderUrl({ parameters: { record: 'B' } })}">B</a>`,
        {
          publicParameters: ['record'],
          action: (c) => c.publish('changed', null),
        },
      )
      const { tab } = await open({ a, b })
      await tab.type('#text', 'pear')
      await tab.read(chooseFile('log.txt', 1))
      await tab.click('#save')
      await beforeAnswer(tab)
      gate.open()
      await tab.idle()
      return { tab, held: () => tab.read('[text.value, file.files.length, error.textContent]') }
    }

    it('keeps its text, file and errors through another window’s event', async () => {
      const { tab, held } = await refuse()
      await tab.click('#tell')
      await tab.shows('#heard', 'Heard ')
      expect(await held()).toEqual(['pear', 1, 'Too short'])
    })

    it('leaves nothing in the form of a record that a link chose before the answer came', async () => {
      const { tab, held } = await refuse((tab) => tab.click('#other'))
      await tab.shows('#heard', ' B')
      expect(await held()).toEqual(['', 0, ''])
    })

    it('leaves nothing in the next record’s form', async () => {
      const { tab, held } = await refuse()
      await tab.click('#other')
      await tab.shows('#heard', ' B')
      expect(await held()).toEqual(['', 0, ''])
    })
  })

  it('a modal dialog stays open while it holds a draft', async () => {
    const { tab } = await openOn(() => raw('<dialog id="ask"><input id="text"></dialog>'))
    await tab.read('ask.showModal()')
    await tab.type('#text', 'pe')
    await advance(tab)
    await tab.page.keyboard.type('ar')
    expect(await tab.read(`[ask.matches(':modal'), text.value]`)).toEqual([true, 'pear'])
  })

  it('a draft outlasts Minimize and Restore', async () => {
    const { tab } = await openOn(() => raw('<input id="text">'))
    await tab.type('#text', 'pear')
    await tab.click('[data-state=minimized]')
    await tab.until('!window.text')
    await tab.click('[data-state=normal]')
    await eventually(() => tab.property('#text', 'value')).toBe('pear')
  })
})

it('a value that the window’s own script has set is no draft', async () => {
  const { tab } = await open({ a: rawStepper((step) => `<input id="sum"><script>sum.value = ${step} * 2</script>`) })
  await tab.read('new Promise((resolve) => setTimeout(resolve, 50))')
  for (const expected of ['2', '4']) {
    await advance(tab)
    expect(await tab.property('#sum', 'value')).toBe(expected)
  }
})

it('an update leaves the focus in another window’s component alone', async () => {
  const b = showing(() =>
    raw('<div id="host" style="display: contents"><template shadowrootmode="open"><input></template></div>'),
  )
  const { tab } = await open({ a: stepper(() => ''), b })
  await tab.read('host.shadowRoot.firstChild.focus()')
  await tab.page.keyboard.type('pe')
  await advance(tab)
  await tab.page.keyboard.type('ar')
  expect(await tab.read('host.shadowRoot.firstChild.value')).toBe('pear')
})

import { raw } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { chooseFile, NEXT_STEP, stepper } from '../../support/sample-portlets.js'
import { useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

/** Opens a window on the markup `before`. `refresh` brings in `after`, and leaves the focus alone. */
async function openOn(before: string, after: string) {
  const { tab } = await open({ a: stepper((step) => raw(step ? after : before)) })
  const refresh = async () => {
    await tab.read(NEXT_STEP)
    await tab.shows('#step', '1')
    await tab.idle()
    expect([await tab.text('.portlet-alert'), tab.errors]).toEqual(['', []])
  }
  const fields = () => tab.read('String(new URLSearchParams(new FormData(document.forms[0])))')
  return { tab, refresh, fields }
}

describe('a refresh', () => {
  const form = (value: string) => {
    const options = [...'abc'].map((each) => `<option ${each === value ? 'selected' : ''}>${each}`).join('')
    const boxes = (type: string) =>
      [...'abc']
        .map((each) => `<input type="${type}" name="${type}" value="${each}" ${each === value ? 'checked' : ''}>`)
        .join('')
    return `<form><input name="text" value="${value}"><textarea name="area">${value}</textarea>
      <select name="one">${options}</select><select name="many" multiple>${options}</select>${boxes('radio')}${boxes('checkbox')}</form>`
  }

  it('gives untouched fields of every kind the server’s new values', async () => {
    const { refresh, fields } = await openOn(form('a'), form('c'))
    await refresh()
    expect(await fields()).toBe('text=c&area=c&one=c&many=c&radio=c&checkbox=c')
  })

  it.each([
    ['in place', form('c')],
    ['when they move', `<div>${form('c')}</div>`],
  ])('keeps what the user entered in fields of every kind, %s', async (_, after) => {
    const { tab, refresh, fields } = await openOn(form('a'), after)
    await tab.read(`for (const name of ['text', 'area', 'one', 'many', 'radio']) document.forms[0][name].value = 'b'
      document.forms[0].checkbox[0].click()
      document.forms[0].checkbox[1].click()`)
    await refresh()
    expect(await fields()).toBe('text=b&area=b&one=b&many=b&radio=b&checkbox=b&checkbox=c')
  })

  it.each([
    ['stays', '<p><input name="q" class="new"></p>'],
    ['gets a new parent', '<div><label><input name="q"></label></div>'],
    ['gets a field in front of it', '<p><input name="other" class="new"></p><p><input name="q" class="new"></p>'],
  ])('keeps text, focus and selection in a field that %s', async (_, after) => {
    const { tab, refresh } = await openOn('<p><input name="q"></p>', after)
    await tab.type('[name=q]', 'pears')
    await tab.read('document.activeElement.setSelectionRange(1, 3)')
    await refresh()
    const focused = await tab.read(
      `['name', 'value', 'selectionStart', 'selectionEnd'].map((key) => document.activeElement[key])`,
    )
    expect(focused).toEqual(['q', 'pears', 1, 3])
    expect(await tab.property('[name=other]', 'value')).toBeFalsy()
  })

  it('does not carry typed text over to a field with another id', async () => {
    const { tab, refresh } = await openOn('<input id="name-1" name="n">', '<input id="name-2" name="n" value="second">')
    await tab.type('#name-1', 'first')
    await refresh()
    expect(await tab.property('#name-2', 'value')).toBe('second')
  })

  it('keeps a chosen file', async () => {
    const { tab, refresh } = await openOn(
      '<input type="file" id="file">',
      '<p>New</p><input type="file" id="file" class="new">',
    )
    await tab.read(chooseFile('a.txt', 3))
    await refresh()
    expect(await tab.property('#file', 'files[0]?.name')).toBe('a.txt')
  })

  it.each(['id', 'attributes', 'childNodes', 'remove', 'parentElement', 'matches', 'nodeType'])(
    'morphs and removes forms that have a field named %s',
    async (name) => {
      const fieldsOf = (value: string) => `<input name="${name}" value="${value}"><input name="q">`
      const { tab, refresh, fields } = await openOn(
        `<form class="old">${fieldsOf('1')}</form><form><button id="${name}">Old</button></form>`,
        `<form class="new">${fieldsOf('2')}<i id="added"></i></form>`,
      )
      await tab.type('[name=q]', 'typed')
      await tab.read('window.first = document.forms[0]; true')
      await refresh()
      expect(await fields()).toBe(`${name}=2&q=typed`)
      expect(await tab.read('[...document.forms].map((form) => [form === first, form.className])')).toEqual([
        [true, 'new'],
      ])
    },
  )

  it('removes every attribute that has gone', async () => {
    const { tab, refresh } = await openOn(
      '<input id="q" disabled readonly required aria-invalid="true">',
      '<input id="q">',
    )
    await refresh()
    expect(await tab.property('#q', 'outerHTML')).toBe('<input id="q">')
  })

  it('updates the content of a <template>', async () => {
    const { tab, refresh } = await openOn(
      '<p><template id="row">old</template></p>',
      '<p><template id="row">new</template></p>',
    )
    await refresh()
    expect(await tab.property('#row', 'innerHTML')).toBe('new')
  })

  it('keeps the scroll position of the page and of a list, and a <details> open', async () => {
    const markup = (text: string) => `<details><summary>More</summary>${text}</details>
      <div id="list" style="height: 100px; overflow: auto"><p style="height: 900px">${text}</p></div><p style="height: 3000px"></p>`
    const { tab, refresh } = await openOn(markup('old'), markup('new'))
    await tab.click('summary')
    await tab.read('list.scrollTop = 300; scrollTo(0, 1000)')
    await refresh()
    expect(await tab.read(`[list.scrollTop, scrollY, document.querySelector('details').open]`)).toEqual([
      300,
      1000,
      true,
    ])
  })

  it('closes a modal dialog, so that the page is not left inert', async () => {
    const { tab, refresh } = await openOn('<dialog id="ask">Sure?</dialog>', '<dialog id="ask">Sure?</dialog>')
    await tab.read('ask.showModal()')
    await refresh()
    expect(await tab.read(`ask.matches(':modal')`)).toBe(false)
  })
})

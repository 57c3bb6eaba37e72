import type { Page } from 'puppeteer-core'
import { describe, expect, test } from 'vitest'
import { BUILDS, useBrowser, useSite } from '../support/hub-site.js'

const FIELDS = `
  <input name="text" value="é 中 😀 &amp;=+%" dirname="text.dir"><input name="text" value=""><input value="no name">
  <textarea name="lines">one\ntwo</textarea><input type="hidden" name="_charset_">
  <select name="many" multiple><option selected>1<option>2<option selected>3<option selected disabled>4</select>
  <input type="checkbox" name="on" checked><input type="checkbox" name="off">
  <input type="radio" name="pick" value="1"><input type="radio" name="pick" value="2" checked>
  <fieldset disabled><input name="disabled" value="1"></fieldset>
  ${'action method enctype elements getAttribute nodeName length form type __proto__ constructor hub-call a.x'
    .split(' ')
    .map((name) => `<input name="${name}" value="odd">`)
    .join('')}
  <button name="button" value="first">First</button><button id="go" name="button" value="go"><b>Go</b></button>
  <input type="reset" name="reset"><input type="button" name="plain" value="Plain">`

const BUTTONS = `<form><input name="x" value="1"><button name="by" value="first">First</button>
  <button id="go" name="by" value="go"><b>Go</b></button><button id="plain" type="button" name="by" value="plain">Plain</button></form>`

const browser = useBrowser()

describe.each(BUILDS)('with %s', (build) => {
  const site = useSite(browser, build)

  /** Puts the markup first in the page, and has each event of that type run an action with its form. */
  const addForm = (tab: Page, markup: string, type: string, inShadow = false) =>
    tab.evaluate(
      (markup, type, inShadow) => {
        const host = document.createElement('div')
        document.body.prepend(host)
        const root = inShadow ? host.attachShadow({ mode: 'open' }) : host
        root.innerHTML = markup
        root.addEventListener(type, (event) => {
          event.preventDefault()
          clients.a.action(root.querySelector('form')!)
        })
      },
      markup,
      type,
      inShadow,
    )
  const received = async (tab: Page) => {
    expect(await tab.evaluate(() => hearing(1))).toEqual(['a {}'])
    return site.actions.pop()!.parameters
  }

  test.each(['application/x-www-form-urlencoded', 'multipart/form-data'])(
    'a form of %s sends the fields of a native submit, whatever their names',
    async (enctype) => {
      const markup = `<form id="f" method="post" enctype="${enctype}" action="/shop?hub-window=a&hub-do=action">${FIELDS}</form>
        <input form="f" name="outside" value="1">`
      const tab = await site.open()
      await addForm(tab, markup, 'submit')
      await tab.click('#go')
      const throughHub = Object.entries(await received(tab))

      await tab.reload()
      await tab.evaluate((markup) => {
        document.body.innerHTML = `<div data-portlet-reload>${markup}</div>`
      }, markup)
      await Promise.all([tab.waitForNavigation(), tab.click('#go')])
      expect(throughHub).toEqual(Object.entries(site.actions[0]!.parameters))
      expect(throughHub).toContainEqual(['many', ['1', '3']])
      expect(throughHub).toContainEqual(['button', ['go']])
    },
  )

  test.each([
    ['click', false],
    ['submit', false],
    ['click', true],
    ['submit', true],
  ])('the pressed button counts in a %s handler (shadow tree: %s)', async (type, inShadow) => {
    const tab = await site.open()
    await addForm(tab, BUTTONS, type, inShadow)
    await tab.click('>>> #go b')
    expect(await received(tab)).toEqual({ x: ['1'], by: ['go'] })
  })

  test('Enter counts as the first button, and a button that does not submit never counts', async () => {
    const tab = await site.open()
    await addForm(tab, BUTTONS, 'click')
    await tab.focus('[name=x]')
    await tab.keyboard.press('Enter')
    expect(await received(tab)).toEqual({ x: ['1'], by: ['first'] })
    await tab.click('#plain')
    expect(await received(tab)).toEqual({ x: ['1'] })
  })

  test('neither another form’s button counts, nor one that was clicked earlier and still has the focus', async () => {
    const tab = await site.open()
    await addForm(tab, `<form></form>${BUTTONS}`, 'submit')
    await tab.click('#go')
    expect(await received(tab)).toEqual({})
    await tab.evaluate(() => clients.a.action(document.forms[1]!))
    expect(await received(tab)).toEqual({ x: ['1'] })
  })

  test('a detached form works, with its clicked button, and so does one from a frame', async () => {
    const tab = await site.open()
    await tab.evaluate(async (markup) => {
      const form = Object.assign(document.createElement('div'), { innerHTML: markup }).querySelector('form')!
      form.onclick = () => void clients.a.action(form, { x: ['call'] })
      form.querySelector<HTMLElement>('#go')!.click()
      await clients.a.whenIdle()
      const inner = document.body.appendChild(document.createElement('iframe')).contentDocument!
      inner.body.innerHTML = markup
      await clients.a.action(inner.forms[0]!)
    }, BUTTONS)
    expect(site.actions.map(({ parameters }) => parameters)).toEqual([{ x: ['call', '1'], by: ['go'] }, { x: ['1'] }])
  })

  test('a file goes up whole, and its form needs multipart, which its button may supply', async () => {
    const tab = await site.open()
    let body = ''
    site.proxy = async (request) => {
      body = await request.text()
      return Response.json({ hub: 1, state: '' })
    }
    const refusal = await tab.evaluate(async () => {
      document.body.insertAdjacentHTML(
        'afterbegin',
        '<form><input type="file" name="file"><button formmethod="POST" formenctype="multipart/form-data"></button></form>',
      )
      const form = document.forms[0]!
      const transfer = new DataTransfer()
      transfer.items.add(new File(['Some text'], '名.txt'))
      form.querySelector('input')!.files = transfer.files
      form.onsubmit = () => !clients.a.action(form)
      form.requestSubmit(form.querySelector('button'))
      await hearing(1)
      try {
        clients.a.action(form)
      } catch (error) {
        return String(error)
      }
    })
    expect(body).toMatch(/filename="名\.txt".*Some text/s)
    expect(refusal).toMatch(/^TypeError.*multipart/)
  })
})

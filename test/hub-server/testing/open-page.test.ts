import { Socket } from 'node:net'
import { html } from 'hono/html'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { openPage } from 'portlet-hub/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { counter, uploader } from './portlets.js'

const twoCounters = { pages: [{ path: '/two', windows: { left: counter, right: counter } }] }

describe('a page', () => {
  it('follows links, presses buttons, and shows state and events', async () => {
    const page = await openPage(counter)
    await page.click('Jump')
    await page.click('Add')
    expect(page.text()).toContain('Count: 1')
    expect(page.state().getValue('count')).toBe('1')
    expect([page.status, page.url]).toEqual([200, '/?counter.count=1'])
    expect(page.events).toEqual([{ name: 'counted', payload: { count: 1 }, windowId: 'counter' }])
  })

  it('acts in the window that is named', async () => {
    const page = await openPage(twoCounters)
    await page.click('Jump', { window: 'right' })
    expect([page.state('left').getValue('count'), page.state('right').getValue('count')]).toEqual([undefined, '100'])
  })

  it('makes a window id of a name that is no identifier', async () => {
    expect((await openPage({ name: '2nd-hand', render: (c) => c.namespace })).text()).toBe('_2nd_hand')
  })

  it('sends the user and the headers, and the user may change', async () => {
    const who = definePortlet({ name: 'who', render: (c) => `${c.user?.id} ${c.locale}` })
    const page = await openPage(who, { user: { id: 'u1', roles: [] }, headers: { 'accept-language': 'de' } })
    expect(page.text()).toBe('u1 de')
    page.user = undefined
    await page.goto('/')
    expect(page.text()).toBe('undefined de')
  })

  it("works with a real portal's publicUrl", async () => {
    const page = await openPage({
      publicUrl: 'https://portal.invalid/in',
      pages: [{ path: '/', windows: { counter } }],
    })
    await page.click('Add')
    expect(page.text()).toContain('Count: 1')
  })

  it('stops at a link or a redirect to another site, and lists no event that the redirect dropped', async () => {
    const page = await openPage({
      name: 'exit',
      render: (c) =>
        html`<a href="https://other.invalid/">Out</a><form method="post" action="${c.actionUrl()}"></form>`,
      action(c) {
        c.publish('dropped')
        c.redirect('https://other.invalid/pay')
      },
    })
    await page.click('Out')
    expect([page.url, page.html]).toEqual(['https://other.invalid/', ''])
    await page.goto('/')
    await page.submit()
    expect([page.status, page.url, page.events]).toEqual([303, 'https://other.invalid/pay', []])
  })

  it('closes at once though a body was never read, and runs destroy', async () => {
    const destroy = vi.fn()
    const file = definePortlet({ ...counter, destroy, render: (c) => c.resourceUrl() })
    const page = await openPage({ limits: { handlerMs: 600_000 }, pages: [{ path: '/', windows: { file } }] })
    expect((await page.fetch(page.text())).status).toBe(200)
    await page.close()
    expect(destroy).toHaveBeenCalledOnce()
  })

  it('opens no socket', async () => {
    const connect = vi.spyOn(Socket.prototype, 'connect').mockImplementation(() => {
      throw new Error('No socket')
    })
    onTestFinished(() => connect.mockRestore())
    const page = await openPage({
      name: 'heavy',
      render: () =>
        html`<link rel="stylesheet" href="/a.css"><script src="/a.js"></script><iframe src="/a"></iframe><img src="/a.png">`,
    })
    expect([page.text(), page.element().children.length]).toEqual(['', 4])
    await page.close()
    expect(connect).not.toHaveBeenCalled()
  })
})

describe('preferences', () => {
  it('are the stored ones', async () => {
    const page = await openPage(counter)
    expect(page.preferences()).toEqual({ step: ['1'] })
    await page.submit({ step: '5' })
    expect(page.preferences()).toEqual({ step: ['5'] })
  })

  it('are known of a window that its action minimized', async () => {
    const page = await openPage({
      ...counter,
      async action(c) {
        c.preferences.setValue('step', '7')
        await c.preferences.store()
        c.state.setWindowState('minimized')
      },
    })
    await page.click('Add')
    expect([page.text(), page.preferences()]).toEqual(['', { step: ['7'] }])
    await page.click('Restore')
    expect(page.text()).toContain('Count')
  })

  it("are those of the present page, and never another page's", async () => {
    const pages = [...twoCounters.pages, { path: '/one', windows: { left: counter } }]
    const page = await openPage({ pages })
    await page.submit({ step: '5' }, { window: 'left' })
    await page.goto('/one?left:state=minimized')
    expect(() => page.preferences()).toThrow('is it minimized?')
    await page.click('Restore')
    expect(page.preferences()).toEqual({ step: ['1'] })
  })
})

describe('a form', () => {
  const form = definePortlet({
    name: 'form',
    render: (c) => html`<form id="f" method="post" action="${c.actionUrl()}">
        <input name="text" value="a"><input name="off" disabled><textarea name="area">x&#10;y</textarea>
        <input type="checkbox" name="box" checked><input type="checkbox" name="unchecked">
        <input type="radio" name="radio" value="1"><input type="radio" name="radio" value="2" checked>
        <select name="one"><option>first</option><option>second</option></select>
        <select name="many" multiple><option selected>a</option><option>b</option><option selected>c</option></select>
        <fieldset disabled><input name="fenced"></fieldset>
        <button name="do" value="save">Save</button><input type="submit" name="do" value="Send">
      </form><input form="f" name="outside" value="o">`,
    action: (c) =>
      c.publish(
        'sent',
        Object.fromEntries(c.parameters.getNames().map((name) => [name, c.parameters.getValues(name)])),
      ),
  })
  const served = {
    text: ['a'],
    area: ['x\r\ny'],
    box: ['on'],
    radio: ['2'],
    one: ['first'],
    many: ['a', 'c'],
    outside: ['o'],
  }

  it('sends what a browser would', async () => {
    const page = await openPage(form)
    await page.submit()
    expect(page.events[0]?.payload).toEqual({ ...served, do: ['save'] })
  })

  it('takes values and a button', async () => {
    const page = await openPage(form)
    await page.submit({ many: ['b'], box: [], unchecked: 'on' }, { button: 'Send' })
    expect(page.events[0]?.payload).toEqual({ ...served, many: ['b'], box: undefined, unchecked: ['on'], do: ['Send'] })
  })

  it('with method get sets render parameters', async () => {
    const page = await openPage({
      name: 'search',
      render(c) {
        const { action, fields } = c.renderForm()
        return html`<form action="${action}">${fields}<input name="q"></form>`
      },
    })
    await page.submit({ q: 'tea & cake' })
    expect(page.state().parameters).toEqual({ q: ['tea & cake'] })
  })

  it('uploads files, and the session lasts', async () => {
    const page = await openPage(uploader)
    await page.submit({ file: [new File(['one'], 'a.txt'), new File(['two'], 'b.txt')] })
    expect(page.element().querySelector('p')?.textContent).toBe('none a.txt=one b.txt=two')
  })
})

describe('a mistake in a test', () => {
  it('is answered with the labels, fields or windows that there are', async () => {
    const page = await openPage(twoCounters)
    await expect(page.click('Ad')).rejects.toThrow(/no links or buttons labelled "Ad".*"Jump".*"Add", "Save"/)
    await expect(page.click('Add')).rejects.toThrow('has 2 links or buttons labelled "Add": name the window')
    await expect(page.submit({ stop: '1' })).rejects.toThrow(/no forms with field "stop".*"Add", "step", "Save"/)
    expect(() => page.text()).toThrow('Name a window: the windows are left, right')
    expect(() => page.text('middle')).toThrow('There is no window "middle"')
  })

  it("is answered with the portlet's error, if that is why something is missing", async () => {
    const cause = new Error('No database')
    const page = await openPage({ name: 'broken', render: () => Promise.reject(cause) })
    expect(page.errors).toEqual([cause])
    await expect(page.click('Next')).rejects.toMatchObject({ message: expect.stringContaining('No database'), cause })
  })

  it('in the subject or the path says what to pass', async () => {
    await expect(openPage(createPortal(twoCounters) as never)).rejects.toThrow(
      'the options that you give to createPortal',
    )
    await expect(openPage(undefined as never)).rejects.toThrow('Pass a portlet')
    await expect(openPage({ name: 'blank' } as never)).rejects.toThrow('Portlet "blank": "render" must be')
    await expect(openPage({ pages: [{ path: '/orders/:id', windows: {} }] })).rejects.toThrow('give the "path"')
    const lost = await openPage(counter, { path: '/nowhere' })
    expect(() => lost.text()).toThrow('/nowhere is not a portal page. It answered 404')
  })
})

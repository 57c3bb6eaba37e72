// @vitest-environment happy-dom
import { html } from 'hono/html'
import { register } from 'portlet-hub'
import { enhance } from 'portlet-hub/dom'
import { openClientPage, openPage, type TestClientPage } from 'portlet-hub/testing'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { useTripwire } from '../../support/tripwire.js'
import { counter, uploader } from './portlets.js'

const tripwire = useTripwire()
let page: TestClientPage
afterEach(async () => {
  await page?.close()
  expect(tripwire.connections).toBe(0)
})

async function listeningClient(id: string) {
  const client = await register(id)
  client.addEventListener('portlet.onStateChange', () => {})
  return client
}
const named = (name: string) => ({ 'javax.portlet.action': [name] })
const readResource = async (id: string) => (await fetch(await (await register(id)).createResourceUrl())).json()

describe('a portlet client', () => {
  it('runs actions and fetches resources on the real container', async () => {
    page = await openClientPage(counter, { path: '/?counter.count=4' })
    await (await listeningClient('counter')).action(named('add'))
    expect(await readResource('counter')).toEqual({ count: '5' })
    expect(location.search).toBe('?counter.count=5')
    expect(page.events).toEqual([{ name: 'counted', payload: { count: 5 }, windowId: 'counter' }])
    expect(page.requests.map(({ method }) => method)).toEqual(['POST', 'GET'])
  })

  it('stores preferences that the test sees with no render', async () => {
    page = await openClientPage(counter)
    await (await listeningClient('counter')).action({ ...named('step'), step: ['3'] })
    expect(page.preferences()).toEqual({ step: ['3'] })
  })

  it('uploads a file, and keeps the session and cookies', async () => {
    page = await openClientPage(uploader)
    const transfer = new DataTransfer()
    transfer.items.add(new File(['one'], 'a.txt'))
    document.querySelector<HTMLInputElement>('[type=file]')!.files = transfer.files
    await (await listeningClient('uploader')).action(document.querySelector('form')!)
    expect(await readResource('uploader')).toEqual({
      got: 'none a.txt=one',
      cookie: expect.stringContaining('uploaded=yes'),
    })
  })

  it('starts each page with no cookies, and drops an expired one', async () => {
    page = await openClientPage(uploader)
    expect(await readResource('uploader')).toEqual({ cookie: null })
    await (await listeningClient('uploader')).action({ note: ['hello'] })
    expect(await readResource('uploader')).toEqual({ got: 'hello', cookie: expect.not.stringContaining('uploaded') })
  })

  it('runs a partial action by XMLHttpRequest', async () => {
    page = await openClientPage(counter)
    const client = await listeningClient('counter')
    const { url, setPageState } = await client.startPartialAction(named('add'))
    const request = new XMLHttpRequest()
    request.open('POST', url)
    request.onload = () => setPageState(request.responseText)
    request.send()
    await client.whenIdle()
    expect(client.$state.get().getValue('count')).toBe('1')
  })

  it('meets the failures that the test makes', async () => {
    page = await openClientPage(counter)
    const client = await listeningClient('counter')
    page.interceptNext(() => Response.error())
    page.interceptNext(() => new Response('Bad gateway', { status: 502 }))
    page.interceptNext(async (request, passOn) =>
      (await request.text()).includes('add') ? passOn() : Response.error(),
    )
    await expect(client.action(named('add'))).rejects.toMatchObject({ code: 'network' })
    await expect(client.action(named('add'))).rejects.toMatchObject({ code: 'http', status: 502 })
    await client.action(named('add'))
    expect(page.events).toHaveLength(1)
  })
})

describe('enhance(page.hub)', () => {
  const press = (label: string) =>
    [...document.querySelectorAll<HTMLElement>('a,button')].find((each) => each.textContent === label)!.click()
  const shows = (text: string) =>
    vi.waitFor(() => expect(document.querySelector('.portlet-body')?.textContent).toContain(text), 20_000)

  it('sends links and forms through the hub', async () => {
    page = await openClientPage(counter)
    enhance(page.hub)
    press('Add')
    await shows('Count: 1')
    press('Jump')
    await shows('Count: 100')
  })

  it('restores a minimized window', async () => {
    page = await openClientPage(counter, { path: '/?counter:state=minimized' })
    enhance(page.hub)
    expect(document.body.textContent).not.toContain('Count')
    press('Restore')
    await shows('Count: 0')
  })

  it('uploads a form', async () => {
    page = await openClientPage(uploader)
    enhance(page.hub)
    const transfer = new DataTransfer()
    transfer.items.add(new File(['one'], 'a.txt'))
    document.querySelector<HTMLInputElement>('[type=file]')!.files = transfer.files
    document.querySelector<HTMLElement>('[type=submit]')!.click()
    await shows('none a.txt=one')
  })
})

describe('the kit', () => {
  it('lets no request out, whatever its origin or kind', async () => {
    const elsewhere = `http://localhost:${tripwire.port}`
    page = await openClientPage({
      name: 'heavy',
      render: () => html`<link rel="stylesheet" href="/a.css"><script src="/a.js"></script>`,
    })
    await expect(fetch(`${elsewhere}/logo.png`)).rejects.toThrow()
    const socket = new WebSocket(`ws://127.0.0.1:${tripwire.port}/live`)
    await new Promise((resolve) => socket.addEventListener('close', resolve))
    await (globalThis as any).happyDOM.waitUntilComplete()
    expect(page.errors.map(String)).toEqual([expect.stringContaining('logo.png'), expect.stringContaining('/live')])
  })

  it('closes a page that an earlier test left open, and restores the globals', async () => {
    const before = fetch
    const destroy = vi.fn()
    const first = await openClientPage({ ...counter, destroy })
    page = await openClientPage(uploader)
    expect(destroy).toHaveBeenCalledOnce()
    await first.close()
    expect(await (globalThis as any).portlet.register('uploader')).toHaveProperty('action')
    await page.close()
    expect([fetch, (globalThis as any).portlet, document.body.innerHTML]).toEqual([before, undefined, ''])
  })

  it('says where a page that needs a login leads', async () => {
    const options = { authenticate: () => '/login', pages: [{ path: '/', roles: ['member'], windows: { counter } }] }
    await expect(openClientPage(options)).rejects.toThrow(/answered 30\d: \/login/)
  })

  it('has openPage upload and keep a session under happy-dom too', async () => {
    const plain = await openPage(uploader)
    await plain.submit({ note: 'hi', file: new File(['one'], 'a.txt') })
    expect(plain.text()).toBe('hi a.txt=one')
  })
})

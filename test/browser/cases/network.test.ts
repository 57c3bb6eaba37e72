import { createServer, request } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { Hono } from 'hono'
import { html } from 'hono/html'
import * as v from 'valibot'
import { describe, expect, it, onTestFinished } from 'vitest'
import { chooseFile, notes, pager, showing, uploader } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, serveSite, type Tab, useBrowser } from '../../support/tab.js'

const { open, openTab } = useBrowser()

it('a 20 MB upload shows its progress, and then the errors of its form', async () => {
  const gate = createGate()
  let size = 0
  const a = showing(
    (c) => html`<form method="post" enctype="multipart/form-data" action="${c.actionUrl()}">
      <input type="file" id="file" name="file"><input id="caption" name="caption" value="${c.form.getValue('caption')}">
      <p id="error">${c.form.getError('caption')}</p><button id="send">Send</button></form>`,
    {
      async action(c) {
        size = c.files.get('file')!.size
        await c.bind(v.object({ caption: v.pipe(v.string(), v.minLength(5, 'Too short')) }))
      },
    },
  )
  // Until the gate opens nothing reads the body, so the upload stalls part of the way.
  const host = (app: Hono) => app.post('*', (_, next) => gate.pass().then(next))
  const { tab } = await open({ a }, { host })
  await tab.read(chooseFile('film.bin', 20 * 2 ** 20))
  await tab.type('#caption', 'ab')
  await tab.click('#send')
  await tab.until(
    `document.querySelector('progress').checkVisibility() && document.querySelector('progress').value > 0`,
  )
  expect(await tab.property('progress', 'value')).toBeLessThan(1)

  gate.open()
  await tab.shows('#error', 'Too short')
  expect(size).toBe(20 * 2 ** 20)
  expect(await tab.property('#caption', 'value')).toBe('ab')
  expect(await tab.isVisible('progress')).toBe(false)
})

describe('when the connection drops during an action', () => {
  it.each(['application/x-www-form-urlencoded', 'multipart/form-data'])(
    'the window says so, the %s form keeps its text, and a second try works',
    async (enctype) => {
      const { tab, site } = await open({ a: notes(), b: pager() })
      const drop = ({ socket }: { socket: { destroy(): void } }) => socket.destroy()
      site.server.prependListener('request', drop)
      await tab.read(`document.forms[0].enctype = '${enctype}'`)
      await tab.type('#a-text', 'draft\n')
      await eventually(() => tab.text(`${frameOf('a')} [role=alert]`)).toMatch(/^That didn't work.*connection/)
      expect(await tab.isVisible(`${frameOf('a')} [role=alert]`)).toBe(true)
      expect(await tab.text(`${frameOf('b')} [role=alert]`)).toBe('')
      expect(await tab.property('#a-text', 'value')).toBe('draft')

      site.server.off('request', drop)
      await tab.click('#a-save')
      await tab.shows('#a-saved', 'draft')
      expect(await tab.text(`${frameOf('a')} [role=alert]`)).toBe('')
      expect(tab.errors).toEqual([])
    },
  )
})

it('Chinese, Arabic and emoji stay as they are in parameters, titles and file names, and out of headers', async () => {
  const text = '中文 مرحبا 👩‍👩‍👧'
  const headers: string[] = []
  const host = (app: Hono) =>
    app.use(async (c, next) => {
      await next()
      headers.push(c.req.url, ...c.req.raw.headers.values(), ...c.res.headers.values())
    })
  const a = { ...notes(), head: (c) => c.setTitle(c.state.getValue('saved') ?? 'Notes') } satisfies ReturnType<
    typeof notes
  >
  const { tab } = await open({ a, b: uploader() }, { host, page: { title: text } })
  const save = `document.querySelector('#a-text').value = '${text}'; document.querySelector('#a-save').click()`
  const shown = async () => [
    await tab.page.title(),
    ...(await Promise.all(['#a-saved', '.portlet-title', '#received'].map(tab.text))),
  ]
  const expected = [text, text, text, `${text}.txt 3`]

  await tab.read(save)
  await tab.read(chooseFile(`${text}.txt`, 3))
  await tab.read('send.click()')
  await eventually(shown).toEqual(expected)
  expect(new URLSearchParams(await tab.query()).get('a.saved')).toBe(text)

  await tab.idle()
  await tab.read(`document.body.dataset.portletReload = ''`)
  await tab.loading(() => tab.read(save))
  expect(await shown()).toEqual(expected)
  expect(headers.join('')).toMatch(/^[ -~]+$/)
})

describe('every URL works', () => {
  const files = showing(
    (c) => html`<a id="report" href="${c.resourceUrl()}">Report</a>
    <form action="${c.renderForm().action}">${c.renderForm().fields}<input id="q" name="q"></form><p id="found">${c.state.getValue('q')}</p>`,
    {
      resource: () => new Response('report'),
    },
  )
  const windows = { a: pager(), b: notes(), c: uploader(), files }
  const pages = [{ path: '/other', title: 'Other', windows: { a: pager() } }]

  async function useEverything(tab: Tab, folder: string) {
    await tab.read('window.isSameDocument = true')
    await tab.click('#a-to2')
    await tab.type('#b-text', 'note\n')
    await tab.type('#q', 'pear\n')
    await tab.read(chooseFile('a.txt', 3))
    await tab.read('send.click()')
    const shown = () => Promise.all(['#a-page', '#b-saved', '#found', '#received'].map(tab.text))
    await eventually(shown).toEqual(['2', 'note', 'pear', 'a.txt 3'])
    expect(await tab.read('[window.isSameDocument, location.pathname]')).toEqual([true, `${folder}/page`])
    expect(await tab.read(`getComputedStyle(document.querySelector('.portlet-bar')).display`)).toBe('flex')

    const fetched = (url: string) => tab.read(`(async () => (await fetch(await ${url})).text())()`)
    expect(await fetched(`document.querySelector('#report').href`)).toBe('report')
    expect(await fetched(`(await portlet.register('files')).createResourceUrl()`)).toBe('report')

    await tab.read(`document.body.dataset.portletReload = ''`)
    await tab.loading(() => tab.type('#b-text', 'native\n'))
    expect(await shown()).toEqual(['2', 'native', 'pear', 'a.txt 3'])
    await tab.loading(() => tab.click('nav a:last-child'))
    expect(await tab.read('[document.title, location.pathname]')).toEqual(['Other', `${folder}/other`])
  }

  it('behind a proxy that adds a prefix', async () => {
    const proxy = createServer((incoming, outgoing) => {
      if (!incoming.url!.startsWith('/intranet/')) return outgoing.writeHead(404).end()
      const headers = { ...incoming.headers, host: `127.0.0.1:${site.port}` }
      const url = site.origin + incoming.url!.slice('/intranet'.length)
      incoming.pipe(
        request(url, { method: incoming.method, headers }, (response) =>
          response.pipe(outgoing.writeHead(response.statusCode!, response.headers)),
        ).on('error', () => outgoing.destroy()),
      )
    })
    await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => proxy.close().closeAllConnections())
    const publicUrl = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/intranet`
    const site = await serveSite(windows, { publicUrl, pages })
    await useEverything(await openTab(`${publicUrl}/portal/page`), '/intranet/portal')
  })

  it('with a <base> element', async () => {
    const { tab } = await open(windows, {
      pages,
      template: (page) => html`<html><head><base href="/static/deep/">${page.head}</head><body>
        <nav>${page.navigation.map(({ url, title }) => html`<a href="${url}">${title}</a>`)}</nav>${page.layout}</body></html>`,
    })
    await useEverything(tab, '/portal')
  })
})

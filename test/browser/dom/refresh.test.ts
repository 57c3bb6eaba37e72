import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { notes, pager, showing } from '../../support/sample-portlets.js'
import { createGate, eventually, frameOf, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

const sender = showing(
  (
    c,
  ) => html`<form method="post" action="${c.actionUrl()}"><button id="send">${c.state.getValue('topic') ?? 'Send'}</button></form>
    <a id="topic" href="${c.renderUrl({ parameters: { topic: 'art' } })}">Art</a>`,
  {
    publicParameters: ['topic'],
    action(c) {
      c.state.setValue('topic', 'news')
      c.publish('sent')
    },
  },
)
const follower = showing((c) => html`<p id="followed">${c.state.getValue('topic')}</p>`, {
  publicParameters: ['topic'],
})

/** Shows how often it has rendered. */
function counter() {
  let renders = 0
  return showing((c) => html`<p id="${c.namespace}-renders">${++renders}</p>`, { events: { sent() {} } })
}

describe('affected windows', () => {
  it('are refreshed by an action’s one request, with no document load', async () => {
    const { tab, site } = await open({ sender, follower, handler: counter() })
    const urls: string[] = []
    tab.page.on('request', (request) => urls.push(request.url()))
    await tab.click('#send')
    await tab.idle()
    expect(await Promise.all(['#send', '#followed', '#handler-renders'].map(tab.text))).toEqual(['news', 'news', '2'])
    expect(urls.filter((url) => !url.endsWith('.ico'))).toHaveLength(1)
    expect(site.requests).toEqual(['page', 'action'])
  })

  it('are refreshed by a link’s one request, and again by Back and Forward', async () => {
    const { tab, site } = await open({ sender, follower })
    await tab.click('#topic')
    await tab.shows('#followed', 'art')
    await tab.read('history.back()')
    await tab.shows('#followed', '')
    await tab.read('history.forward()')
    await tab.shows('#followed', 'art')
    expect(site.requests).toEqual(['page', 'refresh', 'refresh', 'refresh'])
  })

  it('follow a client’s change without making the hub busy', async () => {
    const gate = createGate()
    const slow = showing(
      async (c) => html`<p id="slow">${c.state.getValue('topic') && (await gate.pass().then(() => 'new'))}</p>`,
      { publicParameters: ['topic'] },
    )
    const { tab } = await open({ sender, slow })
    await tab.own('sender')
    await tab.read(`sender.updateState((state) => state.setValue('topic', 'x'))`)
    await gate.reached
    expect(await tab.read('sender.isInProgress()')).toBe(false)
    expect(await tab.property(frameOf('slow'), 'ariaBusy')).toBe('true')
    gate.open()
    await tab.shows('#slow', 'new')
  })

  it('are refreshed although something subscribes to their $state', async () => {
    const { tab } = await open({ a: pager() })
    await tab.read(
      `portlet.register('a').then(({ $state }) => { $state.subscribe((state) => { window.seen = state.getValue('page') }) })`,
    )
    await tab.click('#a-to2')
    await tab.shows('#a-page', '2')
    expect(await tab.read('seen')).toBe('2')
  })

  it('scroll to a link’s fragment once it has arrived', async () => {
    const a = showing(
      (c) => html`<a id="go" href="${c.renderUrl({ parameters: { all: '1' }, fragment: 'café' })}">All</a>
      ${c.state.getValue('all') && html`<div style="height: 3000px"></div><p id="café">End</p>`}`,
    )
    const { tab } = await open({ a })
    await tab.click('#go')
    await tab.until('scrollY > 2000')
    expect(await tab.read('location.hash')).toBe('#caf%C3%A9')
  })
})

it('a window that is not affected keeps its DOM but for its portal URLs, also while another is maximized', async () => {
  const { tab } = await open({ a: pager(), b: notes() })
  await tab.read(`window.changes = new Set()
    new MutationObserver((records) => records.forEach((record) => changes.add(record.attributeName ?? record.type)))
      .observe(document.querySelector('${frameOf('b')}'), { subtree: true, childList: true, attributes: true, characterData: true })`)
  await tab.click('#a-to2')
  await tab.click(`${frameOf('a')} [data-state=maximized]`)
  await eventually(() => tab.isVisible(frameOf('b'))).toBe(false)
  await tab.click(`${frameOf('a')} [data-state=normal]`)
  await eventually(() => tab.isVisible(frameOf('b'))).toBe(true)
  expect(await tab.read('[...changes].sort()')).toEqual(['action', 'href'])
})

describe('a window with a state listener', () => {
  it('is neither rendered nor touched when it is affected', async () => {
    const { tab, site } = await open({ sender, owned: counter() })
    await tab.own('owned')
    await tab.click('#send')
    await tab.until('heard.length === 2')
    expect(await tab.text('#owned-renders')).toBe('1')
    await tab.page.goto(site.url)
    expect(await tab.text('#owned-renders')).toBe('2')
  })

  it.each([
    ['link', '#topic', '&*.topic=art&b.page=2'],
    ['form', '#send', '&*.topic=news&b.page=2'],
    ['title bar control', `${frameOf('sender')} [data-state=maximized]`, '&b.page=2&sender:state=maximized'],
  ])('loads the page for its %s, with the present state', async (_, control, query) => {
    const { tab, site } = await open({ sender, b: pager() })
    await tab.own('sender')
    await tab.click('#b-to2')
    await eventually(() => tab.property('#topic', 'href')).toContain('b.page=2')
    await tab.loading(() => tab.click(control))
    expect(await tab.query()).toBe(query.replace('&', '?'))
    expect(site.requests.at(-1)).toBe('page')
  })

  it('has a title bar that follows its state with no request', async () => {
    const { tab, site } = await open({ a: pager() })
    await tab.own('a')
    await tab.read(`a.updateState((state) => state.setWindowState('minimized'))`)
    await eventually(() => tab.isVisible('#a-page')).toBe(false)
    expect([await tab.isVisible('[data-state=minimized]'), await tab.isVisible('[data-state=normal]')]).toEqual([
      false,
      true,
    ])
    expect(site.requests).toEqual(['page'])
  })
})

describe('refresh()', () => {
  it.each([false, true])(
    'resolves with fresh markup and adds no history entry (with a listener: %s)',
    async (isOwned) => {
      const { tab } = await open({ a: counter(), b: counter() })
      if (isOwned) await tab.own('a')
      const result = await tab.read(`portlet.register('a').then(async ({ refresh }) => {
      const { length } = history
      await refresh()
      return [document.querySelector('#a-renders').textContent, history.length - length]
    })`)
      expect(result).toEqual(['2', 0])
      expect(await tab.text('#b-renders')).toBe('1')
    },
  )

  it('rejects with a code, and says so in the window, when the request fails', async () => {
    const { tab, site } = await open({ a: counter() })
    await site.close()
    expect(await tab.read(`portlet.register('a').then((a) => a.refresh()).catch(({ code }) => code)`)).toBe('network')
    expect(await tab.text('.portlet-alert')).toContain("That didn't work")
  })
})

it('Back during an action shows the earlier state, and no failure', async () => {
  const gate = createGate()
  const { tab } = await open({ a: pager(), b: notes(gate.pass) })
  await tab.click('#a-to2')
  await tab.shows('#a-page', '2')
  await tab.type('#b-text', 'late\n')
  await gate.reached
  await tab.read('history.back()')
  await tab.shows('#a-page', '1')
  gate.open()
  await tab.idle()
  expect([await tab.query(), await tab.text('#b-saved'), await tab.text(`${frameOf('b')} .portlet-alert`)]).toEqual([
    '',
    '',
    '',
  ])
  expect(tab.errors).toEqual([])
})

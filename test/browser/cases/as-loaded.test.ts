import { Hono } from 'hono'
import { html, raw } from 'hono/html'
import { createPortal, type RenderContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { NEXT_STEP, pager, showing, stepper } from '../../support/sample-portlets.js'
import { eventually, serveForTest, useBrowser } from '../../support/tab.js'
import { advance, javaScript, pageLoads, post, rawStepper, SCRIPT, stepOf, WAYS } from '../../support/updates.js'

const { open, openTab } = useBrowser()

describe('after an update, as after a page load,', () => {
  it('the title is the head’s, and the page’s own once no head sets one', async () => {
    const { tab } = await open({
      a: stepper(() => '', { head: (c) => void (stepOf(c) === 1 && c.setPageTitle('Order <1>')) }),
    })
    const titles = () => tab.read(`[document.title, document.querySelector('h1').textContent]`)
    await advance(tab)
    expect(await titles()).toEqual(['Order <1>', 'Order <1>'])
    await advance(tab)
    expect(await titles()).toEqual(['Page', 'Page'])
  })

  it('the head holds the present state’s markup alone, and a script from a file runs once', async () => {
    const head = (c: any) =>
      raw(
        `<script src="/library.js"></script><style>#step { order: ${stepOf(c) + 1} }</style><link rel="canonical" href="/${stepOf(c)}">`,
      )
    const code = `window.runs = (window.runs ?? 0) + 1; document.head.append(Object.assign(document.createElement('style'), { id: 'own' }))`
    const { tab } = await open(
      { a: stepper(() => '', { head }) },
      { host: (app) => app.get('/library.js', () => javaScript(code)) },
    )
    const seen = () =>
      tab.read(
        `[getComputedStyle(step).order, [...document.querySelectorAll('[rel=canonical]')].map((link) => link.getAttribute('href')), runs, !!window.own]`,
      )
    await advance(tab)
    expect(await seen()).toEqual(['2', ['/1'], 1, true])
    await tab.read('history.back()')
    await tab.shows('#step', '0')
    expect(await seen()).toEqual(['1', ['/0'], 1, true])
  })

  it('a declarative shadow root shows, whether it is changed or new', async () => {
    const card = (id: string, text: string) =>
      `<div id="${id}"><template shadowrootmode="open"><p>${text}</p></template></div>`
    const { tab } = await open({
      a: rawStepper((step) => card('total', `Total ${step}`) + (step ? card('added', 'Added') : '')),
    })
    await advance(tab)
    expect(await tab.read('[total, added].map((card) => card.shadowRoot.textContent)')).toEqual(['Total 1', 'Added'])
  })

  it('a form around a row’s cells has its controls, and no others', async () => {
    const saved: unknown[] = []
    const row = (c: RenderContext, id: string) =>
      html`<tr>${post(c, `<td><input name="row" value="${id}"><button id="${id}">Save</button></td>`)}<td><input name="stray"></td></tr>`
    const a = stepper((step, c) => html`<table>${['x', 'y'].slice(0, step + 1).map((id) => row(c, id))}</table>`, {
      action: ({ parameters }) => void saved.push(parameters.getNames(), parameters.getValues('row')),
    })
    const { tab, site } = await open({ a })
    await advance(tab)
    await tab.click('#y')
    await eventually(() => saved).toEqual([['row'], ['y']])
    expect(pageLoads(site)).toBe(1)
  })

  it.each(['<table><tr><td>', '</div></div>', '</section>', '<b>'])(
    'the unbalanced %s costs no content, and repeats none',
    async (markup) => {
      const { tab } = await open({ a: rawStepper((step) => `${markup}<p class="end">${step}</p>`), b: pager() })
      await tab.loading(() => tab.read(NEXT_STEP))
      expect(await tab.read(`[...document.querySelectorAll('.end, #b-page')].map((each) => each.textContent)`)).toEqual(
        ['1', '1'],
      )
    },
  )

  it.each(WAYS)('each kind of element is right when %s', async (_, script) => {
    const markup = (
      step: number,
    ) => `<noscript><img src="/never"></noscript><button id="odd" @click="go(${step})" :class="a">Odd</button>
      <select id="choice">${step ? '<option>c<option selected>d' : '<option>a<option selected>b<option>c'}</select>
      <svg><use id="icon" xlink:href="#shape${step}"/></svg><audio id="sound"><source src="/sound${step}"></audio>
      <iframe id="inner" src="/elsewhere?${step}"></iframe><x-count id="count" n="${step}"></x-count><div id="tip" popover>Tip</div>${script}`
    const head = () =>
      raw(
        `<script>customElements.define('x-count', class extends HTMLElement { connectedCallback() { this.textContent = this.getAttribute('n') } })</script>`,
      )
    const { tab, site } = await open({ a: rawStepper(markup, { head }) })
    const entries = await tab.read('(tip.showPopover(), history.length)')
    await advance(tab)
    await tab.until(`inner.contentWindow.location.search === '?1' && sound.querySelector('source').src.endsWith('1')`)
    expect(
      await tab.read(`[document.querySelector('noscript').children.length, odd.getAttribute('@click'), choice.value, icon.href.baseVal,
        count.textContent, tip.matches(':popover-open'), history.length, sound.currentSrc.endsWith('0')]`),
    ).toEqual([0, 'go(1)', 'd', '#shape1', '1', false, entries + 1, false])
    expect([pageLoads(site), tab.errors]).toEqual([1, []])
  })

  it('a link in an SVG goes through the hub', async () => {
    const a = stepper(
      (_, c) =>
        html`<svg><a href="${c.renderUrl({ parameters: { step: '7' } })}"><rect id="bar" width="50" height="50"/></a></svg>`,
    )
    const { tab, site } = await open({ a })
    await tab.click('#bar')
    await tab.shows('#step', '7')
    expect(pageLoads(site)).toBe(1)
  })

  it('an unticked box of a GET form removes its public parameter', async () => {
    const a = showing(
      (c) => {
        const { action, fields } = c.renderForm()
        const sale = c.state.getValue('sale')
        return html`<p id="shown">${sale ?? 'all'}</p><form action="${action}">${fields}<input type="checkbox" id="sale" name="sale" ${sale && 'checked'}><button id="go">Apply</button></form>`
      },
      { publicParameters: ['sale'] },
    )
    const { tab } = await open({ a }, { query: '?*.sale=on' })
    await tab.click('#sale')
    await tab.click('#go')
    await tab.shows('#shown', 'all')
  })

  it('a jump menu keeps the other windows’ state', async () => {
    const b = showing(
      (c) => html`<p id="order">${c.state.getValue('order')}</p>
        <select id="sort" onchange="location.href = this.value"><option>Sort<option value="${c.renderUrl({ parameters: { order: 'price' } })}">Price</select>`,
    )
    const { tab } = await open({ a: stepper(() => ''), b })
    await advance(tab)
    await tab.until(`sort.options[1].value.includes('a.step=1')`)
    await tab.loading(() => tab.read(`sort.selectedIndex = 1; sort.dispatchEvent(new Event('change'))`))
    expect([await tab.text('#order'), await tab.text('#step')]).toEqual(['price', '1'])
  })
})

describe('a kept element', () => {
  it.each(WAYS)('runs its script when it is new, and not while it stays, in a window that is %s', async (_, script) => {
    const kept = (id: string) =>
      `<div id="${id}" data-portlet-keep><script>(window.ran ??= []).push('${id}')</script></div>`
    const { tab } = await open({
      a: rawStepper((step) => ['<div></div>', kept('x'), kept('x'), kept('y')][step] + script),
    })
    for (const _step of [1, 2, 3]) await advance(tab)
    expect(await tab.read('ran')).toEqual(['x', 'y'])
  })

  it.each(WAYS)('is neither reloaded nor loses the focus when its window is %s', async (_, script) => {
    const kept = '<div data-portlet-keep><iframe id="inner" src="/elsewhere"></iframe><input id="own"></div>'
    const { tab } = await open({
      a: rawStepper((step) => `<div>${step ? '<p>New</p>' : ''}${kept}<p>After</p></div>${script}`),
    })
    await tab.read('inner.contentWindow.mark = 1')
    await tab.type('#own', 'pe')
    await advance(tab)
    await tab.page.keyboard.type('ar')
    expect(await tab.read('[inner.contentWindow.mark, own.value]')).toEqual([1, 'pear'])
  })
})

describe('after a release, an open tab loads the page for', () => {
  const script = (release: number) => html`<script src="/${release}/library.js"></script>`
  const library = (release: number) => ({ name: 'library', version: `${release}.0.0`, markup: script(release) })

  it.each<[string, (release: number) => [object, object?]]>([
    [
      'a version in the portal’s dependencies',
      (release) => [{ dependencies: [{ name: 'library' }] }, { dependencies: [library(release)] }],
    ],
    ['a version in addDependency', (release) => [{ head: (c: any) => c.addDependency(library(release)) }]],
    ['a dependency’s new file', (release) => [{ dependencies: [{ name: 'library', markup: script(release) }] }]],
    ['a new stylesheet of the portal', (release) => [{}, { stylesheets: [`/${release}/site.css`] }]],
  ])('%s', async (_, settings) => {
    const build = (release: number) => {
      const [own, options] = settings(release)
      return new Hono()
        .get('/:release/library.js', () => javaScript(`window.release = ${release}`))
        .get('/:release/site.css', (c) => c.body(`body { order: ${release} }`, 200, { 'content-type': 'text/css' }))
        .route('/', createPortal({ pages: [{ path: '/', windows: { a: stepper(() => '', own) } }], ...options }).app)
    }
    let app = build(1)
    const { origin } = await serveForTest({ fetch: (request: Request) => app.fetch(request) } as Hono)
    const tab = await openTab(origin)
    app = build(2)
    await tab.loading(() => tab.read(NEXT_STEP))
    expect(await tab.read('[step.value, window.release ?? Number(getComputedStyle(document.body).order)]')).toEqual([
      '1',
      2,
    ])
  })
})

describe('update', () => {
  it.each([
    ['morph', SCRIPT, true],
    ['replace', '', false],
  ] as const)('"%s" overrides the choice', async (update, script, isSame) => {
    const { tab } = await open({ a: rawStepper(() => `<p id="text">Text</p>${script}`, { update }) })
    await tab.read('void (window.first = text)')
    await advance(tab)
    expect(await tab.read('first === text')).toBe(isSame)
  })

  it('"reload" loads the page, and other windows keep their drafts but no password', async () => {
    const b = showing(() => raw('<input id="text"><input id="secret" type="password">'))
    const { tab, site } = await open({ a: stepper(() => '', { update: 'reload' }), b })
    await tab.type('#text', 'pear')
    await tab.type('#secret', 'plum')
    await tab.loading(() => tab.click('#next'))
    await eventually(() => tab.look('[step.value, text.value, secret.value, sessionStorage.length]')).toEqual([
      '1',
      'pear',
      '',
      0,
    ])
    expect(site.requests).toEqual(['page', 'page'])
  })
})

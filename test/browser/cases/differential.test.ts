// The same random clicks, submits, Back and Forward, once through the hub and once with a page load for each.
import { html, raw } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'
import { expect, it } from 'vitest'
import { showing } from '../../support/sample-portlets.js'
import { eventually, type Tab, useBrowser } from '../../support/tab.js'
import { pageLoads } from '../../support/updates.js'

const { open } = useBrowser()

const SEEDS = Number(process.env.FUZZ_RUNS ?? 300) / 100
const STEPS = 20

function randomFrom(seed: number) {
  let state = seed * 2654435761 + 1
  return (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * below)
  }
}

/** Each makes one kind of markup. `n` varies it, and `id` is unique on the page. */
const KINDS: ((n: number, id: string) => string)[] = [
  (n) => `<p class="c${n}" ${n % 2 ? 'hidden' : 'title="t"'}>Text ${n}</p>`,
  (n) => `<ul>${'<li>Item'.repeat(n)}</ul>`,
  (n, id) => `<table><tr><td id="${id}">${n}${'<td>x'.repeat(n % 3)}</table>`,
  (n) => `<input name="text" value="${n}" ${n % 2 ? 'disabled' : ''}>`,
  (n) => `<input name="text" type="${['text', 'range', 'color', 'hidden'][n % 4]}">`,
  (n) => `<input type="checkbox" name="box" ${n % 2 ? 'checked' : ''}>`,
  (n, id) =>
    [0, 1]
      .map((each) => `<input type="radio" name="${id}" value="${each}" ${n % 3 === each ? 'checked' : ''}>`)
      .join(''),
  (n) =>
    `<select name="one">${[0, 1, 2].map((each) => `<option ${n % 4 === each ? 'selected' : ''}>${each + n}`).join('')}</select>`,
  (n) => `<textarea name="area">\n${'line\n'.repeat(n % 3)}</textarea>`,
  (n) => `<details ${n % 2 ? 'open' : ''}><summary>More</summary>${n}</details>`,
  (n) => `<dialog ${n % 3 ? '' : 'open'} style="position: static">${n}</dialog>`,
  (n) =>
    `<svg viewBox="0 0 ${n + 1} 9" height="9"><a xlink:href="#${n}"><circle r="${n}"/></a></svg><math><mn>${n}</mn></math>`,
  (n) => `<noscript><b>${n}</b></noscript><template><i>${n}</i></template><!-- ${n} -->`,
  (n) => `<span @click="go(${n})" :class="c" x-on:key.up="${n % 2}">Odd</span>`,
  (n) => `<x-count n="${n % 3}"></x-count>`,
  (n) => `<div><template shadowrootmode="open"><b>${n}</b><slot></slot></template>Light</div>`,
  (n) =>
    `<video width="${n + 9}" preload="none"><source src="/film${n % 2}"></video><canvas width="${n}" height="1"></canvas>`,
  (n) => `<iframe height="9" srcdoc="${n % 2}"></iframe>`,
  (n) => `<style>.c${n} { order: ${n} }</style><div contenteditable>${n}</div>`,
  (n, id) => `<output id="${id}"></output><script>document.getElementById('${id}').append('ran ${n}')</script>`,
  (n, id) =>
    `<b id="${id}"></b><script>addEventListener('load', () => document.getElementById('${id}').append('loaded ${n}'))</script>`,
  (n) => `<span><script>document.write('<i>${n}</i>')</script></span>`,
]

const COUNT = `<script>customElements.define('x-count', class extends HTMLElement {
  connectedCallback() { this.textContent = this.getAttribute('n') } })</script>`

/** Its markup is a function of the seed and the state. It has some of the kinds, so that some portlets never have a script. */
function generate(seed: number, ran: string[], isPlain: boolean) {
  const choose = randomFrom(seed)
  const kinds = Array.from({ length: 7 }, () => KINDS[choose(KINDS.length)]!)
  const numberOf = (c: Pick<RenderContext, 'state'>) =>
    Number(c.state.getValue('own', '0')) * 5 + Number(c.state.getValue('shared', '0'))
  const render = (c: RenderContext) => {
    const random = randomFrom(seed * 100 + numberOf(c))
    const parts = kinds.map((kind, index) => (random(4) ? kind(random(5), `${c.namespace}${index}`) : ''))
    const wrapped = parts.map((part) => (random(3) ? part : `<div>${part}</div>`))
    if (random(3) === 0) wrapped.reverse()
    const to = (name: string) => ({ parameters: { [name]: String(random(5)) } })
    const search = c.renderForm()
    return html`<div ${isPlain && 'data-portlet-reload'}>${raw(wrapped.slice(0, 3).join(''))}
      <a class="go" href="${c.renderUrl(to('own'))}">Own</a><a class="go" href="${c.renderUrl(to('shared'))}">Shared</a>
      <form action="${search.action}">${search.fields}<button class="go" name="own" value="${random(5)}">Find</button></form>
      <form method="post" action="${c.actionUrl({ copy: 'all' })}">${raw(wrapped.slice(3).join(''))}
        <button class="go" name="set" value="own">Own</button><button class="go" name="set" value="shared">Shared</button></form></div>`
  }
  return showing(render, {
    publicParameters: ['shared'],
    dependencies: [{ name: 'count', markup: raw(COUNT) }],
    head(c) {
      if (numberOf(c) % 3) c.setPageTitle(`${c.namespace} ${numberOf(c)}`)
      return numberOf(c) % 2 ? html`<meta name="${c.namespace}" content="${numberOf(c)}">` : ''
    },
    action(c) {
      const { parameters } = c
      ran.push(
        JSON.stringify([
          c.namespace,
          numberOf(c),
          parameters.getNames().map((name) => [name, parameters.getValues(name)]),
        ]),
      )
      const name = parameters.getValue('set', '')
      c.state.setValue(name, String((Number(c.state.getValue(name, '0')) + 1) % 5))
    },
  })
}

/** Every node with its attributes and its live state. URLs go by their sorted pairs. */
const SNAPSHOT = `(() => {
  const plain = (value) => (value.includes('hub-window=') ? value.split(/[?&]/).sort().join('&') : value)
  const describe = (node) => {
    if (!(node instanceof Element)) return node.data
    const attributes = [...node.attributes].filter(({ name }) => !/^data-(portlet-reload|render-data)$/.test(name))
    const children = [...(node.shadowRoot?.childNodes ?? []), ...(node.localName === 'template' ? node.content : node).childNodes]
    const state = node.matches('input, select, textarea') ? [plain(node.value), node.checked] : ''
    return '<' + [node.nodeName, ...attributes.map(({ name, value }) => name + '=' + plain(value)).sort(), state].join(' ') + '>' + children.map(describe).join('') + '</>\\n'
  }
  return [location.search, document.title, ...[...document.querySelectorAll('meta, .portlet')].map(describe)].join('\\n')
})()`

const go = (tab: Tab, step: string) => tab.read(`void setTimeout(() => ${step})`)

it.each(Array.from({ length: SEEDS }, (_, index) => index + 1))(
  'seed %i gives the same windows and actions with the hub as with page loads',
  { timeout: 180_000 },
  async (seed) => {
    const start = async (isPlain: boolean) => {
      const ran: string[] = []
      const windows = Object.fromEntries(
        ['a', 'b', 'c'].map((id, index) => [id, generate(seed * 3 + index, ran, isPlain)]),
      )
      return { ran, ...(await open(windows)) }
    }
    const [hub, plain] = [await start(false), await start(true)]
    const random = randomFrom(seed)
    // The browser also makes an entry for a submit that changes nothing, so the plain tab loads each address from this list.
    let entries = ['']
    let at = 0
    for (let count = 0; count < STEPS; count++) {
      const distance = [-1, -1, 1][random(8)]
      if (distance && entries[at + distance] !== undefined) {
        at += distance
        await go(hub.tab, `history.go(${distance})`)
        await plain.tab.page.goto(plain.site.url + entries[at])
      } else {
        const click = `document.querySelectorAll('.go')[${random(15)}].click()`
        await hub.tab.read(
          `new Promise((resolve) => { addEventListener('portlet:updated', () => resolve(), { once: true }); ${click} })`,
        )
        await plain.tab.loading(() => go(plain.tab, click))
        // A GET form leaves its own query in the address.
        await plain.tab.until(`!location.search.includes('hub-')`)
        const query = await plain.tab.query()
        if (query !== entries[at]) entries = [...entries.slice(0, ++at), query]
      }
      await eventually(() => hub.tab.read(SNAPSHOT)).toBe(await plain.tab.read(SNAPSHOT))
      await hub.tab.idle()
    }
    expect(hub.ran).toEqual(plain.ran)
    expect(hub.ran.length).toBeGreaterThan(0)
    expect([pageLoads(hub.site), hub.tab.errors]).toEqual([1, []])
    expect(pageLoads(plain.site)).toBeGreaterThan(STEPS)
  },
)

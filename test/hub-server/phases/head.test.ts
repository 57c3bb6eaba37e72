import { html, raw } from 'hono/html'
import type { Dependency, HeadContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { ACTION, bodyOf, serveSite, TRANSPORTS } from '../../support/endpoint.js'

const library = (name: string, version?: string, scope?: string): Dependency => ({
  name,
  version,
  scope,
  markup: html`<meta name="library" content="${[scope, name, version].filter(Boolean).join(' ')}">`,
})
const librariesOf = (page: string) => [...page.matchAll(/name="library" content="(.*?)"/g)].map((match) => match[1])

describe.each(TRANSPORTS)('head over %s', (over) => {
  it('finishes before any render and the first byte, and fixes status, headers and cookies', async () => {
    const log: string[] = []
    const head = async (c: HeadContext) => {
      await new Promise((resolve) => setTimeout(resolve, 20))
      c.setStatus(404)
      c.setHeader('Cache-Control', 'max-age=5')
      c.setCookie('one', '1', { httpOnly: true })
      c.setHeader('Set-Cookie', 'two=2')
      log.push('head')
    }
    const render = () => void log.push('render')
    const site = await serveSite({ b: { render }, a: { head } }, { over, limits: { slowWindowMs: 1 } })
    const { status, headers } = await site.fetch('/p')
    expect([status, headers.get('cache-control'), log]).toEqual([404, 'max-age=5', ['head', 'render']])
    expect(headers.getSetCookie()).toEqual(['one=1; Path=/; HttpOnly', 'two=2'])
  })

  it("keeps users' text as text in a title and a header", async () => {
    const head = (c: HeadContext) => {
      c.setTitle('"><script>购物')
      c.setHeader('x-name', '购\r\nx-added: 1')
    }
    const response = await (await serveSite({ a: { head } }, { over })).fetch('/p')
    expect([response.headers.get('x-name'), response.headers.get('x-added')]).toEqual([
      '%E8%B4%AD%0D%0Ax-added: 1',
      null,
    ])
    expect(await response.text()).toContain('>&quot;&gt;&lt;script&gt;购物<')
  })
})

describe('head', () => {
  it("replaces its own header, and keeps each different value of other windows'", async () => {
    const setting = (...values: string[]) => ({
      head(c: HeadContext) {
        for (const value of values) c.setHeader('X-Tag', value)
      },
    })
    const site = await serveSite({ a: setting('draft', 'one'), b: setting('one'), c: setting('two') })
    expect((await site.fetch('/p')).headers.get('x-tag')).toBe('one, two')
  })

  it('puts what it returns into <head>, after the hub', async () => {
    const page = await (await serveSite({ a: { head: () => html`<meta name="mine">` } })).text('/p')
    expect(page).toMatch(/<script src="[^"]*portlet-hub[^"]*">.*<meta name="mine">.*<\/head>/s)
  })

  it('narrows the modes that the title bar offers', async () => {
    const a = { modes: ['view', 'edit', 'help'], head: (c: HeadContext) => c.setNextModes(['HELP']) }
    const page = await (await serveSite({ a })).text('/p')
    expect([page.includes('a:mode=help'), page.includes('a:mode=edit')]).toEqual([true, false])
  })

  it('sends its cookies, title and dependencies with a reply too', async () => {
    const head = (c: HeadContext) => {
      c.setCookie('one', '1')
      c.setTitle('Fresh')
      c.addDependency(library('chart'))
    }
    const site = await serveSite({ a: { head, action() {} } })
    const response = await site.post(`${ACTION}&hub-reply=markup`, { 'hub-call': '{}' })
    const reply = await response.json()
    expect(response.headers.getSetCookie()).toEqual(['one=1; Path=/'])
    expect([librariesOf(reply.head[0].markup), reply.windows[0].markup.includes('Fresh')]).toEqual([['chart'], true])
  })

  it.each<[string, (c: HeadContext) => void]>([
    ['status 204', (c) => c.setStatus(204)],
    ['status 1000', (c) => c.setStatus(1000)],
    ['header "Content-Length"', (c) => c.setHeader('Content-Length', '1')],
    ['header "a b"', (c) => c.setHeader('a b', '1')],
    ['needs a name', (c) => c.addDependency({} as Dependency)],
  ])('fails in its own window and asks for nothing after the mistake: %s', async (message, mistake) => {
    const head = (c: HeadContext) => {
      c.setCookie('lost', '1')
      mistake(c)
    }
    const site = await serveSite({ a: { head }, b: {} })
    const response = await site.fetch('/p')
    expect([response.status, response.headers.get('set-cookie')]).toEqual([200, null])
    expect(bodyOf(await response.text())).toContain('portlet-error')
    expect(site.errors[0]?.error.message).toContain(message)
  })
})

describe('dependencies', () => {
  it('appear once, in their highest version, static before dynamic, in declared order', async () => {
    const site = await serveSite({
      a: {
        dependencies: [library('z', '1.9.0'), library('y', '2.9.Final')],
        head: (c) => [library('dynamic'), library('z', '1.10.0')].forEach(c.addDependency),
      },
      b: { dependencies: [library('y', '2.10.Final'), library('z', '1.0.0', 'other'), library('z', '1.10.0-beta')] },
    })
    expect(librariesOf(await site.text('/p'))).toEqual(['z 1.10.0', 'y 2.10.Final', 'other z 1.0.0', 'dynamic'])
  })

  it('take their markup from the portal when they have none', async () => {
    const dependencies = [library('chart', '2.0.0'), library('unused')]
    const site = await serveSite({ a: { dependencies: [{ name: 'chart' }] } }, { dependencies })
    expect(librariesOf(await site.text('/p'))).toEqual(['chart 2.0.0'])
  })

  it('are reported when nobody has markup, but the hub satisfies PortletHub', async () => {
    const hub = { name: 'PortletHub', scope: 'javax.portlet', version: '3.0.0' }
    const site = await serveSite({ a: { head: (c) => [hub, { name: 'lost' }].forEach(c.addDependency) } })
    expect(bodyOf(await site.text('/p'))).toBe('a')
    expect(site.errors.map(({ error }) => error.message)).toEqual([expect.stringContaining('"lost" has no markup')])
  })

  it("get the response's nonce", async () => {
    const dependencies = [{ name: 'chart', markup: raw('<script src="/chart.js"></script>') }]
    const site = await serveSite({ a: { dependencies } }, { nonce: () => 'N$&' })
    expect(await site.text('/p')).toContain('<script nonce="N$&amp;" src="/chart.js">')
  })
})

it("a dependency's nonce goes on its tags, and into no script's text, comment or attribute", async () => {
  const untouched = ['window.sheet = "<style>p {}</style>"', '<!-- <script> -->', 'content="<link >"']
  const markup = raw(
    `<script data-x="a nonce=b">${untouched[0]}</script>${untouched[1]}<meta ${untouched[2]}><LINK rel=x><style nonce="own"></style>`,
  )
  const page = await (await serveSite({ a: { dependencies: [{ name: 'x', markup }] } }, { nonce: () => 'abc' })).text(
    '/p',
  )
  for (const part of [...untouched, '<script nonce="abc" data-x', '<LINK nonce="abc" rel', '<style nonce="own">'])
    expect(page).toContain(part)
})

import { NONCE, secureHeaders } from 'hono/secure-headers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { ACTION, cookiesOf, RESOURCE, type SiteOptions, serveSite, TRANSPORTS, urlTo } from '../../support/endpoint.js'

const OTHER = 'https://other.test'
const ALLOWED = 'http://localhost:5173'

async function counting(options?: SiteOptions) {
  const runs: string[] = []
  const a = {
    action(c: any) {
      runs.push('action')
      c.state.setValue('n', c.parameters.getValue('n', ''))
    },
    resource(c: any) {
      runs.push('resource')
      return new Response(c.state.getValue('n', ''), { headers: { 'x-total': '3' } })
    },
  }
  const site = await serveSite({ a, b: a }, options)
  const start = async (headers = {}) => {
    const response = await site.post(urlTo('token'), {}, headers)
    const { token } = await response.clone().json()
    return { token, response, cookie: cookiesOf(response), url: `${urlTo('partial')}&hub-token=${token}` }
  }
  return { ...site, runs, start }
}

describe.each(TRANSPORTS)('requests that change something, over %s', (over) => {
  it.each<[string | undefined, string | undefined, boolean]>([
    ['same-origin', 'own', true],
    ['same-origin', 'null', true],
    ['none', undefined, true],
    ['cross-site', ALLOWED, true],
    [undefined, 'own', true],
    [undefined, ALLOWED, true],
    [undefined, undefined, true],
    ['cross-site', OTHER, false],
    ['cross-site', 'own', false],
    ['cross-site', undefined, false],
    ['same-site', 'http://localhost:1', false],
    [undefined, OTHER, false],
    [undefined, 'null', false],
    [undefined, '', false],
    [undefined, `${ALLOWED}.other.test`, false],
  ])('with Sec-Fetch-Site %s and Origin %s run: %s', async (fetchSite, origin, isRun) => {
    const site = await counting({ over, allowedOrigins: [ALLOWED] })
    const headers = new Headers()
    if (fetchSite) headers.set('sec-fetch-site', fetchSite)
    if (origin !== undefined) headers.set('origin', origin === 'own' ? site.origin : origin)
    const requests = [ACTION, urlTo('token'), RESOURCE].map((url) => [url, 'POST'])
    const statuses = []
    for (const [url, method] of [...requests, [RESOURCE, 'DELETE']])
      statuses.push((await site.fetch(url!, { method, headers })).status)
    expect(statuses).toEqual(isRun ? [303, 200, 200, 200] : [403, 403, 403, 403])
    expect(site.runs).toHaveLength(isRun ? 3 : 0)
  })
})

describe('another site', () => {
  it.each(['GET', 'HEAD', 'OPTIONS'])('may %s a resource', async (method) => {
    const headers = { origin: OTHER, 'sec-fetch-site': 'cross-site' }
    expect((await (await counting()).fetch(RESOURCE, { method, headers })).status).toBe(200)
  })

  it.each(['GET', 'HEAD', 'PUT'])("can't run an action by %s", async (method) => {
    const site = await counting()
    const { status, headers } = await site.fetch(ACTION, { method })
    expect([status, headers.get('allow'), site.runs]).toEqual([405, 'POST', []])
  })

  it.each([
    [undefined, 'https://localhost', 303],
    ['https://public.test', 'https://public.test', 303],
    ['https://public.test', 'http://localhost', 303],
    ['https://public.test', 'http://public.test', 403],
    ['https://localhost', 'http://localhost', 403],
  ])('is told from a proxy: publicUrl %s and Origin %s give %i', async (publicUrl, origin, status) => {
    expect((await (await counting({ publicUrl })).post(ACTION, {}, { origin })).status).toBe(status)
  })
})

describe('a page', () => {
  const META = '<meta name="referrer" content="same-origin">'

  it.each([undefined, 'https://public.test'])(
    'makes its forms send their origin to a browser without Sec-Fetch-Site (publicUrl %s)',
    async (publicUrl) => {
      const site = await counting({ publicUrl, host: (app) => app.use(secureHeaders()) })
      expect(await site.text('/p')).toContain(META)
      expect(await site.text('/p', { headers: { 'sec-fetch-site': 'none' } })).not.toContain(META)
    },
  )

  it('sets no cookie and no content security policy', async () => {
    const { headers } = await (await counting()).fetch('/p')
    expect([headers.get('set-cookie'), headers.get('content-security-policy')]).toEqual([null, null])
  })

  it("gives the host's nonce to portlets and to each of its own scripts, and has no inline handler or style", async () => {
    const host: SiteOptions['host'] = (app) => app.use(secureHeaders({ contentSecurityPolicy: { scriptSrc: [NONCE] } }))
    const response = await (await serveSite({ a: { render: (c) => `[${c.nonce}]` } }, { host })).fetch('/p')
    const nonce = /'nonce-(.*?)'/.exec(response.headers.get('content-security-policy')!)![1]
    const page = await response.text()
    expect(page).toContain(`[${nonce}]`)
    expect(page.match(/<script[^>]*>/g)?.map((tag) => tag.includes(`nonce="${nonce}"`))).toEqual([true, true])
    expect(page).not.toMatch(/\s(on\w+|style)=/)
  })

  it("keeps users' text as text in the state, in links, in renderData and in errors", async () => {
    const text = `</script><x-bad y='"><!--`
    const site = await serveSite(
      { a: { renderData: true, resource: () => new Response(text), render: (c) => c.state.getValue(text) } },
      { mount: '/:tenant' },
    )
    const encoded = encodeURIComponent(text)
    for (const query of [`a.${encoded}=${encoded}`, `hub-do=${encoded}`, `hub-do=resource&hub-window=${encoded}`]) {
      const page = await site.text(`/${encoded}/p?${query}`, { headers: { accept: 'text/html' } })
      expect(page).toContain('&lt;x-bad')
      expect(page).not.toMatch(/<x-bad|<!--/)
    }
  })
})

describe('a partial action', () => {
  afterEach(() => void vi.useRealTimers())

  it.each<RequestInit>([
    {},
    { method: 'POST' },
    { method: 'POST', body: '' },
    { method: 'POST', body: new FormData() },
    { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } },
  ])('runs for %j, and answers with text that holds renderData', async (init) => {
    const site = await counting()
    const { url, cookie } = await site.start()
    const response = await site.fetch(`${url}&n=7`, { ...init, headers: { ...init.headers, cookie } })
    expect(response.headers.get('content-type')).toMatch(/^text\/plain/)
    expect(await response.json()).toMatchObject({ state: 'a.n=7', windows: [{ renderData: { content: '7' } }] })
  })

  it("gets one HttpOnly, SameSite cookie for all of a browser's tokens", async () => {
    const site = await counting()
    const { response, cookie } = await site.start()
    expect(response.headers.get('set-cookie')).toMatch(/=[0-9a-f]{48}; Path=\/; HttpOnly; SameSite=Lax$/)
    expect((await site.start({ cookie })).cookie).toBe('')
  })

  it('is refused without the token of this browser, user and window', async () => {
    const site = await counting({ user: (c) => ({ id: c.req.header('x-user') ?? 'u1', roles: [] }) })
    const { url, cookie, token } = await site.start()
    const attempts: [string, Record<string, string>, string][] = [
      [urlTo('partial'), { cookie }, 'missing or malformed'],
      [url.slice(0, -1), { cookie }, 'missing or malformed'],
      [url.slice(0, -1) + (url.endsWith('0') ? '1' : '0'), { cookie }, 'not made for'],
      [url.replace(token, `z${token}`), { cookie }, 'not made for'],
      [url, {}, 'not made for'],
      [url, { cookie: (await site.start()).cookie }, 'not made for'],
      [url, { cookie, 'x-user': 'u2' }, 'not made for'],
      [url.replace('window=a', 'window=b'), { cookie }, 'not made for'],
      [url, { cookie, 'sec-fetch-site': 'cross-site' }, 'cross-site'],
    ]
    for (const [target, headers, message] of attempts) {
      const response = await site.fetch(target, { headers })
      expect([response.status, await response.text()]).toEqual([403, expect.stringContaining(message)])
    }
    expect((await site.fetch(url, { method: 'HEAD', headers: { cookie } })).status).toBe(405)
    expect(site.runs).toEqual([])
  })

  it('by POST needs no cookie, but a well-formed token and the same site', async () => {
    const site = await counting()
    const { url } = await site.start()
    const post = async (target: string, headers = {}) => (await site.fetch(target, { method: 'POST', headers })).status
    expect([await post(url, { 'sec-fetch-site': 'cross-site' }), await post(url.slice(0, -1))]).toEqual([403, 403])
    expect(site.runs).toEqual([])
    expect(await post(url)).toBe(200)
    expect(site.runs).toEqual(['action', 'resource'])
  })

  it('works on another server, for an hour', async () => {
    const { url, cookie } = await (await counting()).start()
    const second = await counting()
    expect((await second.fetch(url, { headers: { cookie } })).status).toBe(200)
    vi.setSystemTime(Date.now() + 61 * 60_000)
    expect(await second.text(url, { headers: { cookie } })).toContain('has expired')
  })
})

describe.each(TRANSPORTS)('CORS over %s', (over) => {
  const corsOf = ({ headers }: Response) =>
    Object.fromEntries([...headers].flatMap(([k, v]) => (k.startsWith('access-control-') ? [[k.slice(15), v]] : [])))

  it("answers an allowed origin's preflight without running a portlet", async () => {
    const site = await counting({ over, allowedOrigins: [ALLOWED] })
    const headers = {
      origin: ALLOWED,
      'access-control-request-method': 'PUT',
      'access-control-request-headers': 'authorization',
    }
    const response = await site.fetch(RESOURCE, { method: 'OPTIONS', headers })
    expect([response.status, site.runs]).toEqual([204, []])
    expect(corsOf(response)).toMatchObject({ 'allow-methods': 'PUT', 'allow-headers': 'authorization' })
  })

  it.each(['/p?hub-do=connect', RESOURCE, urlTo('resource', 'gone')])('lets only that origin read %s', async (url) => {
    const site = await counting({ over, allowedOrigins: [ALLOWED] })
    const allowed = await site.fetch(url, { headers: { origin: ALLOWED } })
    const other = await site.fetch(url, { headers: { origin: OTHER } })
    expect(corsOf(allowed)).toMatchObject({ 'allow-origin': ALLOWED, 'allow-credentials': 'true' })
    expect([corsOf(other), other.headers.get('vary')]).toEqual([{}, 'Origin'])
  })

  it("shows it a resource's headers, and gives it whole URLs", async () => {
    const site = await counting({ over, allowedOrigins: [ALLOWED] })
    const headers = { origin: ALLOWED }
    expect(corsOf(await site.fetch(RESOURCE, { headers }))['expose-headers']).toContain('x-total')
    expect((await (await site.fetch('/p?hub-do=connect', { headers })).json()).page.url).toBe(`${site.origin}/p`)
  })
})

import fc from 'fast-check'
import { html } from 'hono/html'
import type { PortletDefinition } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import {
  ACTION,
  cookiesOf,
  FORM_TYPE,
  MULTIPART_TYPE,
  partHead,
  RESOURCE,
  serveSite,
  TRANSPORTS,
  toWindows,
  urlTo,
} from '../../support/endpoint.js'

const numRuns = Number(process.env.FUZZ_RUNS ?? 150)
const settings = { seed: 362, numRuns }
const timeout = 30_000 + 100 * numRuns

const words = (list: string) => fc.constantFrom(...list.split(' '))
const ODD = words('% %00 %0d%0a %E0%A4 %ED%A0%80 %2F %25 __proto__ constructor *null *none <x-bad> " \' + ; , . : é 😀')
const noise = fc.array(fc.oneof(ODD, fc.string({ maxLength: 4 })), { maxLength: 3 }).map((parts) => parts.join(''))
const or = (list: string) => fc.oneof({ arbitrary: words(list), weight: 3 }, noise)
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''))

const pair = fc.oneof(
  joined(words('hub-do='), or('action resource partial token refresh connect')),
  joined(words('hub-window= hub-show= hub-skip='), or('a b a,b')),
  joined(words('hub-reply= hub-cache= hub-login= hub-page= hub-id= hub-form='), or('state markup cacheLevelPortlet')),
  joined(words('a:mode= a:state= b:mode='), or('edit print config minimized MAXIMIZED')),
  joined(or('a. *. *.topic hub-param. hub-param.javax.portlet.action hub-'), noise, words('='), noise),
)
const query = fc.array(pair, { maxLength: 6 }).map((pairs) => pairs.join('&'))
const start = fc.constantFrom('/p?', `${ACTION}&`, `${ACTION}&hub-reply=markup&`, `${RESOURCE}&`, '/p?hub-do=connect&')
const method = words('GET GET POST POST HEAD PUT OPTIONS')

/** Cuts pieces out of a valid text, and puts others in. */
const damaged = (valid: string) =>
  fc
    .array(fc.tuple(fc.nat(valid.length), fc.nat(5), or('\r\n --XX -- = & " % \\')), { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), valid))

describe.each(TRANSPORTS)('over %s, nothing but a clean answer comes of any', { timeout }, (over) => {
  async function fuzzedSite() {
    let actions = 0
    const a: Partial<PortletDefinition> = {
      modes: ['view', 'edit', 'print', 'config'],
      publicParameters: ['topic'],
      renderData: true,
      head: (c) => c.setTitle(`${c.state.getValue('topic')} ${c.pathParameters.id} ${(1).toLocaleString(c.locale)}`),
      render: (c) => html`<a href="${c.renderUrl({ copy: 'all' })}">${JSON.stringify(c.state)}</a>`,
      resource: (c) => Response.json([c.resourceUrl(), c.parameters.getNames(), c.files.getNames()]),
      action(c) {
        actions++
        for (const name of c.parameters.getNames()) c.state.setValues(name, c.parameters.getValues(name, []))
      },
    }
    const pages = [{ path: '/:id', windows: toWindows({ a, b: {} }) }]
    const site = await serveSite({}, { over, pages, allowedOrigins: ['https://allowed.test'] })

    async function check(url: string, init: RequestInit) {
      actions = 0
      const response = await site.fetch(url, init)
      const text = await response.text()
      expect(site.errors).toEqual([])
      expect(response.status).toBeLessThan(500)
      if (response.headers.get('content-type')?.includes('html')) expect(text).not.toContain('<x-bad')
      expect(response.headers.get('location') ?? '/').toMatch(/^(\/(?![/\\])|http:\/\/(localhost|127.0.0.1))[!-~]*$/)
      if (response.status >= 400) expect([actions, /\n\s+at /.test(text)]).toEqual([0, false])
      return response
    }
    return { ...site, check }
  }

  it('URL', async () => {
    const { check } = await fuzzedSite()
    const url = fc.oneof(joined(start, query), joined(words('/ /_hub/ /_hub/files/'), noise, words('?'), query))
    const property = fc.asyncProperty(url, method, async (url, method) => {
      await check(url, { method, headers: { accept: 'text/html' } })
    })
    await fc.assert(property, settings)
  })

  it('headers', async () => {
    const { check } = await fuzzedSite()
    const name = words(
      'origin sec-fetch-site cookie accept accept-language content-type if-none-match range x-forwarded-proto access-control-request-method access-control-request-headers',
    )
    const valueStart = or('https://allowed.test en- de;q= * portlet-hub-session= multipart/form-data;boundary=')
    const value = joined(valueStart, noise).map((text) => text.replace(/[^ -\xff]/g, '\xff'))
    const headers = fc.array(fc.tuple(name, value), { maxLength: 5 })
    const property = fc.asyncProperty(start, method, headers, async (url, method, headers) => {
      await check(url, { method, headers })
    })
    await fc.assert(property, settings)
  })

  it('body', async () => {
    const { check } = await fuzzedSite()
    const call = '{"n":["1",null],"m":[]}'
    const parts = `${partHead('hub-call')}${call}\r\n${partHead('f', 'é.txt')}file\r\n${partHead('n')}é\r\n--XX--\r\n`
    const bytes = fc.uint8Array({ maxLength: 50 })
    const request = fc.oneof(
      fc.record({ headers: fc.constant(FORM_TYPE), body: fc.oneof(damaged(`hub-call=${call}&n=%C3%A9`), bytes) }),
      fc.record({ headers: fc.constant(MULTIPART_TYPE), body: fc.oneof(damaged(parts), bytes) }),
      fc.record({
        headers: fc.constant(FORM_TYPE),
        body: fc.json().map((json) => `hub-call=${encodeURIComponent(json)}`),
      }),
    )
    const url = fc.constantFrom(ACTION, `${ACTION}&hub-reply=markup`, RESOURCE)
    const property = fc.asyncProperty(url, request, async (url, init) => {
      await check(url, { method: 'POST', ...init })
    })
    await fc.assert(property, settings)
  })

  it('token, and a changed one is always refused', async () => {
    const { check, post } = await fuzzedSite()
    const issued = await post(urlTo('token'))
    const { token } = await issued.json()
    const property = fc.asyncProperty(damaged(token), words('GET POST'), async (changed, method) => {
      fc.pre(changed !== token)
      const url = `${urlTo('partial')}&hub-token=${encodeURIComponent(changed.toWellFormed())}`
      expect((await check(url, { method, headers: { cookie: cookiesOf(issued) } })).status).toBe(403)
    })
    await fc.assert(property, settings)
  })
})

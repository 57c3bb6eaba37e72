import { describe, expect, it, vi } from 'vitest'
import {
  ACTION,
  FORM_TYPE,
  MULTIPART_TYPE,
  partHead,
  RESOURCE,
  serveSite,
  TRANSPORTS,
  urlTo,
} from '../../support/endpoint.js'

const CALL = `${ACTION}&hub-reply=state`
const POST = { method: 'POST' }
const sending = (headers: Record<string, string>) => (body: BodyInit) => ({ ...POST, headers, body })
const form = sending(FORM_TYPE)
const multipart = sending(MULTIPART_TYPE)
const call = (json: string) => form(`hub-call=${encodeURIComponent(json)}`)
const latin1 = (text: string) => new Uint8Array(Buffer.from(text, 'latin1'))

const CASES: [what: string, url: string, init: RequestInit, status: number, cause: string][] = [
  ['an unknown hub-do', urlTo('constructor'), POST, 400, 'must be one of action'],
  ['an empty hub-do', urlTo(''), {}, 400, 'hub-do'],
  ['an unknown hub-reply', `${ACTION}&hub-reply=all`, POST, 400, 'hub-reply'],
  ['an unknown cacheability', `${RESOURCE}&hub-cache=x`, {}, 400, 'hub-cache'],
  ['no window', '/p?hub-do=action', POST, 400, 'hub-window is missing'],
  ['an unknown window state', urlTo('action', 'a', 'a:state=x'), POST, 400, 'no window state'],
  ['a broken escape in an action URL', `${ACTION}&n=%`, POST, 400, 'malformed escape'],
  ['half a character in a resource URL', `${RESOURCE}&n=%E0%A4`, {}, 400, 'malformed escape'],
  ['a long query', `${RESOURCE}&n=${'x'.repeat(9000)}`, {}, 414, 'limits.urlLength'],
  ['a POST to a page', '/p', POST, 405, 'takes GET'],
  ["a POST with a GET form's field", `${ACTION}&hub-form=`, POST, 405, 'takes GET'],
  ['a POST to connect', '/p?hub-do=connect', POST, 405, 'takes GET'],
  ['a GET for a token', urlTo('token'), {}, 405, 'takes POST'],
  ['a made-up token', `${urlTo('partial')}&hub-token=1.2`, POST, 403, 'token is missing or malformed'],
  ['JSON to an action', ACTION, sending({ 'content-type': 'application/json' })('{}'), 415, 'application/json'],
  ['a broken escape in a form', ACTION, form('n=100%'), 400, 'malformed escape'],
  ['a form in another encoding', ACTION, form(latin1('n=é')), 400, 'not UTF-8'],
  ['a call without a body', CALL, POST, 400, 'hub-call'],
  ['a call that is not the first field', CALL, form('n=1&hub-call={}'), 400, 'not the first field'],
  ['a call that is a file', CALL, multipart(`${partHead('hub-call', 'f')}{}\r\n--XX--`), 400, 'hub-call'],
  ['a call that is cut short', CALL, call('{"n":'), 400, 'not JSON'],
  ['a call of null', CALL, call('null'), 400, 'must be an object'],
  ['a call with a bare string', CALL, call('{"n":"1"}'), 400, 'must be an array'],
  ['a call with a number', CALL, call('{"n":[1]}'), 400, 'must be a string'],
  ['a deeply nested call', CALL, call(`{"n":${'['.repeat(1e5)}${']'.repeat(1e5)}}`), 400, 'must be a string'],
  ['no boundary', ACTION, sending({ 'content-type': 'multipart/form-data' })('--XX--'), 400, 'no multipart boundary'],
  ['another boundary', RESOURCE, multipart('--YY--'), 400, 'boundary'],
  ['an empty multipart body', ACTION, multipart(''), 400, 'cut short'],
  ['a part without an end', ACTION, multipart(`${partHead('f', 'f')}half`), 400, 'cut short'],
  ['a part in another encoding', ACTION, multipart(latin1(`${partHead('n')}é\r\n--XX--`)), 400, 'not UTF-8'],
  ['endless part headers', ACTION, multipart(partHead('x'.repeat(9000))), 400, 'bytes of headers'],
]

describe.each(TRANSPORTS)('a malformed request over %s', (over) => {
  it.each(CASES)('with %s is refused for that cause, and runs nothing', async (_, url, init, status, cause) => {
    const handler = vi.fn()
    const site = await serveSite({ a: { action: handler, resource: handler, render: handler } }, { over })
    const response = await site.fetch(url, init)
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(cause)])
    expect([handler.mock.calls, site.errors, response.headers.get('set-cookie')]).toEqual([[], [], null])
  })
})

describe('a refusal', () => {
  it.each([
    [CALL, 'text/html', 'application/json'],
    [ACTION, 'text/html,*/*', 'text/html; charset=utf-8'],
    [ACTION, '*/*', 'text/plain; charset=utf-8'],
  ])('of %s that accepts %s is %s', async (url, accept, type) => {
    const { headers } = await (await serveSite({ b: {} })).post(url, {}, { accept })
    expect([headers.get('content-type'), headers.get('x-content-type-options')]).toEqual([type, 'nosniff'])
  })

  it('quotes only the start of a long name', async () => {
    const text = await (await serveSite({ a: {} })).text(urlTo('resource', 'x'.repeat(5000)))
    expect(text).toBe(`This page has no window "${'x'.repeat(100)}…"`)
  })
})

import type { ActionContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { ACTION, aborted, gate, RESOURCE, serveSite, TRANSPORTS, urlTo } from '../../support/endpoint.js'

const inputOf = ({ parameters }: ActionContext) => parameters.getNames().map((n) => [n, parameters.getValues(n)])

describe.each(TRANSPORTS)('an action over %s', (over) => {
  it('runs before its events, then come head and render, all in one reply', async () => {
    const log: string[] = []
    const logged = {
      head: (c: any) => void log.push(`head ${c.namespace}`),
      render: (c: any) => void log.push(`render ${c.namespace}`),
    }
    const action = (c: ActionContext) => {
      c.publish('e')
      log.push('action')
    }
    const site = await serveSite(
      { a: { ...logged, action }, b: { ...logged, events: { e: () => log.push('event') } }, idle: logged },
      { over },
    )
    const reply = await site.call(ACTION)
    expect(log).toEqual(['action', 'event', 'head a', 'head b', 'render a', 'render b'])
    expect(reply.windows.map(({ id }: any) => id)).toEqual(['a', 'b'])
  })

  it('ends in a 303 to the new state, which keeps render parameters and takes no action parameter', async () => {
    const site = await serveSite({ a: { action: (c) => c.state.setValue('n', '2') }, b: {} }, { over })
    const response = await site.post(`${urlTo('action', 'a', 'a.n=1&a.kept=x&b.q=y')}&hub-param.url=1`, { field: '1' })
    expect([response.status, response.headers.get('location')]).toEqual([303, '/p?a.kept=x&a.n=2&b.q=y'])
  })

  it('sees the same input with and without the hub, and nothing of other windows or the container', async () => {
    const seen: unknown[] = []
    const site = await serveSite({ a: { action: (c) => seen.push([inputOf(c), c.state.parameters]) }, b: {} }, { over })
    const url = `${urlTo('action', 'a', 'a.own=1&b.secret=2&utm_source=x')}&hub-param.n=url`
    await site.post(url, { n: 'form', text: 'é\r\n😀' })
    await site.call(url, {}, { n: 'form', text: 'é\n😀' })
    const expected = [Object.entries({ n: ['url', 'form'], text: ['é\r\n😀'] }), { own: ['1'] }]
    expect(seen).toEqual([expected, expected])
  })

  it('changes nothing when it throws, and tells onError alone why', async () => {
    const events: unknown[] = []
    const action = (c: ActionContext) => {
      c.state.setValue('n', '2')
      c.session.set('n', 2)
      c.setCookie('n', '2')
      c.publish('e')
      throw new Error('secret')
    }
    const site = await serveSite({ a: { action, events: { e: () => events.push(1) } } }, { over })
    const plain = await site.post(ACTION)
    const reply = await site.call(ACTION)
    expect([plain.status, plain.headers.get('set-cookie'), events]).toEqual([500, null, []])
    expect(reply).toMatchObject({ error: { code: 'portlet' } })
    expect(reply.state).toBeUndefined()
    expect((await plain.text()) + JSON.stringify(reply)).not.toContain('secret')
    expect(site.errors[0]).toMatchObject({ error: { message: 'secret' }, source: { phase: 'action', windowId: 'a' } })
  })

  it('sends its cookies when it succeeds', async () => {
    const action = (c: ActionContext) => {
      c.setCookie('one', 'é;\r\n')
      c.setCookie('two', '2', { prefix: 'host' })
    }
    const site = await serveSite({ a: { action } }, { over })
    expect((await site.post(ACTION)).headers.getSetCookie()).toEqual([
      'one=%C3%A9%3B%0D%0A; Path=/',
      '__Host-two=2; Path=/; Secure',
    ])
  })
})

describe('choosing a handler', () => {
  const named = { add: (c: ActionContext) => c.state.setValue('ran', 'add') }

  it.each(['javax.portlet.action', 'jakarta.portlet.action'])('goes by %s, from a form or a call', async (key) => {
    const site = await serveSite({ a: { action: named } })
    expect((await site.post(ACTION, { [key]: 'add' })).headers.get('location')).toBe('/p?a.ran=add')
    expect((await site.call(ACTION, { [key]: ['add'] })).state).toBe('a.ran=add')
  })

  it.each([
    [`${ACTION}&hub-param.javax.portlet.action=nope`, 'no action "nope"'],
    [`${ACTION}&hub-param.javax.portlet.action=constructor`, 'no action "constructor"'],
    [ACTION, 'no action without a name'],
    [`${RESOURCE}&hub-id=toString`, 'no resource "toString"'],
    [urlTo('action', 'gone'), 'no window "gone"'],
    [urlTo('resource', '__proto__'), 'no window "__proto__"'],
  ])('answers %s with a 404 that names what is unknown', async (url, message) => {
    const site = await serveSite({ a: { action: named, resource: { one: () => new Response() } } })
    const response = await site.post(url)
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining(message)])
  })

  it('puts call parameters before form fields, and keeps null, empty text and an empty list apart', async () => {
    let seen: unknown
    const action = (c: ActionContext) => {
      seen = [inputOf(c), c.parameters.getValue('nil'), c.parameters.getValue('nil', 'd'), c.parameters.getValue('no')]
    }
    const site = await serveSite({ a: { action } })
    const call = { n: ['call'], nil: [null], none: [], empty: [''], ['__proto__']: ['x'] }
    await site.call(ACTION, call, { n: 'form' })
    expect(seen).toEqual([Object.entries({ ...call, n: ['call', 'form'] }), null, 'd', undefined])
  })
})

describe('a redirect', () => {
  const redirecting = (url: string, returnParameter?: string) =>
    serveSite({
      a: {
        action(c) {
          c.state.setValue('n', '1')
          c.publish('e')
          c.redirect(url, returnParameter)
        },
        events: { e: (c) => c.state.setValue('heard', 'yes') },
      },
    })

  it.each([
    ['https://example.test/a?b#c', 'https://example.test/a?b#c'],
    ['/done', '/done'],
    ['/dé jà\r\nSet-Cookie: x=1', '/d%C3%A9%20j%C3%A0%0D%0ASet-Cookie:%20x=1'],
    ['/\t/example.test', '/%09/example.test'],
  ])('to %j is a 303, or a message to the hub', async (url, location) => {
    const site = await redirecting(url)
    const response = await site.post(ACTION)
    expect([response.status, response.headers.get('location')]).toEqual([303, location])
    expect(await site.call(ACTION)).toEqual({ hub: 1, redirect: location })
  })

  it.each(['done', '', '//example.test', '/\\example.test', 'javascript:alert(1)', 'http://', 'ftp://example.test'])(
    'to %j fails the action',
    async (url) => {
      const site = await redirecting(url)
      expect((await site.post(ACTION)).status).toBe(500)
      expect(site.errors[0]?.error.message).toContain('absolute http(s) URL or a full path')
    },
  )

  it('can append the way back, which shows that the events were dropped', async () => {
    const site = await redirecting('https://pay.test/?id=1#top', 'back')
    const url = new URL((await site.post(ACTION)).headers.get('location')!)
    expect([...url.searchParams.values(), url.hash]).toEqual(['1', 'http://localhost/p?a.n=1', '#top'])
  })
})

describe('an action that goes too far', () => {
  it('counts as having thrown when its time is up, and can do nothing afterwards', async () => {
    const late = gate<ActionContext>()
    const action = async (c: ActionContext) => {
      await aborted(c.signal)
      late.open(c)
    }
    const site = await serveSite({ a: { action } }, { limits: { handlerMs: 20 } })
    expect((await site.call(ACTION)).error.code).toBe('portlet')
    const c = await late.opened
    expect([c.signal.reason.name, site.errors[0]?.error.name]).toEqual(['TimeoutError', 'TimeoutError'])
    expect(() => c.publish('e')).toThrow('had ended')
    expect(() => c.redirect('/x')).toThrow('had ended')
  })

  it('fails when it sets a mode that the portlet lacks', async () => {
    const site = await serveSite({ a: { action: (c) => c.state.setPortletMode('edit') } })
    expect((await site.post(ACTION)).status).toBe(500)
    expect(site.errors[0]?.error.message).toContain('"edit"')
  })
})

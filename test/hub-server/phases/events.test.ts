import type { ActionContext, EventContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { ACTION, aborted, bodyOf, serveSite, urlTo } from '../../support/endpoint.js'

const publishing =
  (...names: string[]) =>
  (c: ActionContext | EventContext) => {
    for (const name of names) c.publish(name)
  }

describe('server events', () => {
  it('reach every window that handles the name, the sender included, in order and one at a time', async () => {
    const log: string[] = []
    const handle = async (c: EventContext) => {
      log.push(`${c.namespace} ${c.eventName}`)
      await new Promise(setImmediate)
      log.push('done')
    }
    const site = await serveSite({
      a: { action: publishing('one', 'two'), events: { one: handle, two: handle } },
      b: { events: { one: handle, other: handle } },
    })
    await site.post(ACTION)
    expect(log).toEqual(['a one', 'done', 'b one', 'done', 'a two', 'done'])
  })

  it('reach a family, once for each window, through its most specific handler', async () => {
    const log: string[] = []
    const site = await serveSite({
      a: {
        action: publishing('cart.add', 'cart.item.drop', 'cart', 'cartel.x'),
        events: { 'cart.*': (c) => log.push(`family ${c.eventName}`), 'cart.add': () => log.push('exact') },
      },
    })
    await site.post(ACTION)
    expect(log).toEqual(['exact', 'family cart.item.drop'])
  })

  it('may cause more, which wait behind those already published', async () => {
    const append = (c: EventContext) => c.state.setValue('log', `${c.state.getValue('log', '')}${c.eventName}`)
    const site = await serveSite({
      a: { action: publishing('x', 'y'), events: { x: publishing('z') } },
      b: { events: { x: append, y: append, z: append } },
    })
    expect((await site.call(urlTo('action', 'a', 'b.kept=1'))).state).toBe('b.kept=1&b.log=xyz')
  })

  it('give each handler its own copy of the payload as it was published', async () => {
    const seen: unknown[] = []
    const events = { e: (_: EventContext, payload: any) => seen.push(payload.list.splice(0)) }
    const action = (c: ActionContext) => {
      const list = [new Date(0)]
      c.publish('e', { list })
      list.pop()
    }
    await (await serveSite({ a: { action, events }, b: { events } })).post(ACTION)
    expect(seen).toEqual([[new Date(0)], [new Date(0)]])
  })

  it.each([
    ['throws', () => Promise.reject(new Error('secret'))],
    ['runs out of time', (c: EventContext) => aborted(c.signal)],
  ])('cost a handler that %s only its own changes', async (_, fail) => {
    const mark = (c: ActionContext | EventContext) => c.state.setValue('saw', c.phase)
    const failing = (c: EventContext) => {
      mark(c)
      c.state.setValue('shared', 'lost')
      c.publish('lost')
      return fail(c)
    }
    const site = await serveSite(
      {
        a: { action: (c) => [mark(c), c.publish('e')], events: { lost: mark } },
        b: { publicParameters: ['shared'], events: { e: failing } },
        c: { events: { e: mark } },
      },
      { limits: { handlerMs: 50 } },
    )
    const reply = await site.call(ACTION)
    expect(reply.state).toBe('a.saw=action&c.saw=event')
    expect(JSON.stringify(reply)).not.toContain('secret')
    expect(site.errors.map(({ source }) => [source.phase, source.windowId])).toEqual([['event', 'b']])
  })

  it('stop at the limit when they loop, and onError names the loop', async () => {
    let delivered = 0
    const echo = (name: string) => (c: EventContext) => {
      delivered++
      c.publish(name)
      c.publish(name)
    }
    const site = await serveSite({
      a: { action: publishing('ping'), events: { pong: echo('ping') } },
      b: { events: { ping: echo('pong') } },
    })
    expect((await site.post(ACTION)).status).toBe(303)
    expect(delivered).toBe(1000)
    expect(site.errors).toHaveLength(1)
    expect(site.errors[0]?.error.message).toMatch(/1000 events.*"p[io]ng" from window "[ab]"/)
  })
})

describe('public parameters', () => {
  const windows = {
    a: { publicParameters: { mine: 'topic' }, action: (c: ActionContext) => c.state.setValue('mine', 'new') },
    b: { publicParameters: ['topic'], render: (c: any) => `b:${c.state.getValue('topic')}` },
    c: { render: (c: any) => `c:${c.state.getValue('topic')}` },
  }

  it('are one value for the page, whatever each portlet calls them', async () => {
    const reply = await (await serveSite(windows)).call(urlTo('action', 'a', '*.topic=old'))
    expect(reply.state).toBe('*.topic=new')
    expect(reply.windows.map(({ id }: any) => id)).toEqual(['a', 'b'])
    expect(bodyOf(reply.windows[1].markup, 'b')).toBe('b:new')
  })

  it('are kept apart from a private parameter of the same name', async () => {
    const page = await (await serveSite(windows)).text('/p?*.topic=shared&c.topic=own')
    expect([bodyOf(page, 'b'), bodyOf(page, 'c')]).toEqual(['b:shared', 'c:own'])
  })
})

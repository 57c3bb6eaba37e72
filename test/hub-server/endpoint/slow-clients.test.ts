import { once } from 'node:events'
import type { ServerResponse } from 'node:http'
import { connect } from 'node:net'
import type { PortletDefinition } from 'portlet-hub/server'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import {
  ACTION,
  aborted,
  bytesOf,
  FORM_TYPE,
  gate,
  MULTIPART_TYPE,
  partHead,
  RESOURCE,
  readUntil,
  type Site,
  serveSite,
  stalled,
  TRANSPORTS,
} from '../../support/endpoint.js'

/** Far longer than a test may take, so that only the client's leaving can end the wait. */
const NEVER = 600_000

/** `arrived` resolves once the portal has taken the request. */
async function watching(a: Partial<PortletDefinition>, over: (typeof TRANSPORTS)[number], handlerMs: number) {
  const [action, destroy, arrival] = [vi.fn(), vi.fn(), gate<undefined>()]
  const site = await serveSite(
    { a: { action, destroy, ...a } },
    { over, limits: { handlerMs, slowWindowMs: 1 }, user: () => void arrival.open(undefined) },
  )
  return { ...site, action, destroy, arrived: arrival.opened }
}

function sendRaw({ origin }: Site, text: string) {
  const socket = connect(Number(new URL(origin).port), '127.0.0.1').on('error', () => {})
  onTestFinished(() => void socket.destroy())
  socket.write(text)
  return socket
}

const HALF_BODIES = [
  [FORM_TYPE, 'n=half'],
  [MULTIPART_TYPE, `${partHead('f', 'f')}half`],
] as const

describe.each(HALF_BODIES)('half a body of %j', (headers, half) => {
  const framings = [
    `Content-Length: 500\r\n\r\n${half}`,
    `Content-Length: 500000\r\n\r\n${half}`,
    `Transfer-Encoding: chunked\r\n\r\n${half.length.toString(16)}\r\n${half}\r\n`,
  ].map((framing) => [framing.split('\r')[0], framing])
  const start = `POST ${ACTION} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${headers['content-type']}\r\n`

  it('is dropped when the request is aborted', async () => {
    const site = await watching({}, 'app.request', NEVER)
    const client = new AbortController()
    const response = site.fetch(ACTION, { method: 'POST', headers, body: stalled(half), signal: client.signal })
    await site.arrived
    await new Promise(setImmediate)
    client.abort()
    expect([(await response).status, site.action.mock.calls]).toEqual([400, []])
  })

  it.each(framings)('with %s gets a 408 when it stalls, and then the portal can close', async (_, framing) => {
    const site = await watching({}, 'HTTP', 50)
    const answer = once(sendRaw(site, start + framing), 'data')
    await site.arrived
    await site.portal.close()
    expect(String(await answer)).toMatch(/^HTTP\/1.1 408/)
    expect(site.action).not.toHaveBeenCalled()
  })

  it.each(framings)('with %s is let go when the client vanishes', async (_, framing) => {
    const site = await watching({}, 'HTTP', NEVER)
    const socket = sendRaw(site, start + framing)
    await site.arrived
    socket.destroy()
    await site.portal.close()
    expect([site.action.mock.calls, site.errors]).toEqual([[], []])
  })
})

describe('a client that is still sending too large a body', () => {
  it('gets the whole 413 while the connection is open, and is cut off later', async () => {
    const site = await watching({}, 'HTTP', NEVER)
    const served = new Promise<ServerResponse>((resolve) => site.server!.on('request', (_, sent) => resolve(sent)))
    const type = FORM_TYPE['content-type']
    const socket = sendRaw(
      site,
      `POST ${ACTION} HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: 9999999\r\n\r\nn=`,
    )
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    onTestFinished(() => void vi.useRealTimers())
    let answer = ''
    await new Promise((resolve) =>
      socket.on('data', (data) => {
        answer += data
        if (answer.endsWith('(limits.formBytes)')) resolve(answer)
      }),
    )
    expect([answer.slice(0, 12), (await served).writableEnded]).toEqual(['HTTP/1.1 413', false])
    await site.portal.close()
    vi.runOnlyPendingTimers()
    await once(socket, 'close')
  })
})

describe('a body that keeps trickling', () => {
  const trickle = (length: number) => {
    let sent = 0
    const pull = async (controller: ReadableStreamDefaultController) => {
      await new Promise((resolve) => setTimeout(resolve, 5))
      if (sent++ < length) controller.enqueue(bytesOf('x'))
      else controller.close()
    }
    return { method: 'POST', headers: FORM_TYPE, body: new ReadableStream({ pull }) }
  }

  it('may take longer than a handler', async () => {
    expect((await (await watching({}, 'app.request', 100)).fetch(ACTION, trickle(40))).status).toBe(303)
  })

  it("doesn't keep the portal from closing", async () => {
    const site = await watching({}, 'app.request', 100)
    const response = site.fetch(ACTION, trickle(Infinity))
    await site.arrived
    await site.portal.close()
    expect((await response).status).toBe(503)
  })
})

describe.each(TRANSPORTS)('over %s', (over) => {
  it.each([
    ['text/event-stream', NEVER],
    ['application/zip', 50],
  ])('an unread stream of %s is cancelled when the portal closes, before destroy', async (type, handlerMs) => {
    vi.spyOn(console, 'error').mockImplementation(() => {})
    const cancel = vi.fn()
    const resource = () => new Response(new ReadableStream({ cancel }), { headers: { 'content-type': type } })
    const site = await watching({ resource }, over, handlerMs)
    const response = await site.fetch(RESOURCE)
    await site.portal.close()
    expect(cancel).toHaveBeenCalledBefore(site.destroy)
    // An event stream's client connects again. A download must not look complete.
    expect((await Promise.allSettled([response.text()]))[0].status).toBe(handlerMs === NEVER ? 'fulfilled' : 'rejected')
  })

  it("a client that leaves a page aborts its slow window's signal, and the portal can close", async () => {
    const site = await watching({ render: (c) => aborted(c.signal).then(() => c.signal.throwIfAborted()) }, over, NEVER)
    const reader = (await site.fetch('/p')).body!.getReader()
    await readUntil(reader, 'portlet-hub-slot-a')
    await reader.cancel()
    await site.portal.close()
    expect([site.destroy.mock.calls.length, site.errors]).toEqual([1, []])
  })

  it("a page that nobody reads doesn't keep the portal from closing", async () => {
    const site = await watching({ render: () => new Promise(() => {}) }, over, 50)
    await site.fetch('/p')
    await site.portal.close()
    expect([site.errors[0]?.error.name, (await site.fetch('/p')).status]).toEqual(['TimeoutError', 503])
  })
})

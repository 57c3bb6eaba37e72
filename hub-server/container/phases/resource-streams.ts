import type { WSContext, WSEvents } from 'hono/ws'
import { assert } from '../../../hub-protocol/checks.js'
import { recover } from '../../support/awaitable.js'
import { toBytes } from '../../support/text.js'
import { logoutWatchOf } from '../records/logouts.js'
import type { Invocation } from '../request/invocation.js'

const LOGGED_OUT = new DOMException('The user has logged out', 'AbortError')

/**
 * Keeps the portlet from being destroyed while its response goes on, and aborts the response at its user's logout.
 * Returns the function that ends both.
 */
function holdOpen(invocation: Invocation, isEndless: boolean): () => void {
  const { life } = invocation.window.portlet
  const { user, records, session, exchange, runtime } = invocation.request
  const stream = { isEndless, abort: () => invocation.controller.abort() }
  const release = life.inFlight.add()
  life.streams.add(stream)
  const stopWatching =
    user &&
    logoutWatchOf(runtime).add({
      records,
      userId: user.id,
      sessionId: () => session.id,
      openedAt: exchange.arrivedAt,
      end: () => invocation.controller.abort(LOGGED_OUT),
    })
  if (isEndless && life.isStopping) stream.abort()
  return () => {
    life.streams.delete(stream)
    stopWatching?.()
    release()
  }
}

function onAbort({ controller: { signal } }: Invocation, listener: () => void): void {
  if (signal.aborted) listener()
  else signal.addEventListener('abort', listener, { once: true })
}

/** An adapter would break the connection over anything else, and tell nobody. Node's takes text too. */
function toChunk(value: unknown): Uint8Array {
  if (typeof value === 'string') return toBytes(value)
  assert(ArrayBuffer.isView(value), `A resource's stream must give bytes, but it gave a value of type ${typeof value}`)
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
}

/** Passes a body on, one chunk for each that the client takes, and ties its end to the handler's `signal`. */
export function followBody(
  invocation: Invocation,
  body: ReadableStream<Uint8Array>,
  isEndless: boolean,
): ReadableStream<Uint8Array> {
  const reader = body.getReader()
  const end = holdOpen(invocation, isEndless)
  let isOver = false
  /** True the first time. */
  const finish = (): boolean => {
    const isFirst = !isOver
    isOver = true
    end()
    return isFirst
  }
  return new ReadableStream(
    {
      start(controller) {
        onAbort(invocation, () => {
          reader.cancel().catch(() => {})
          if (!finish()) return
          // A download that is cut short must not look complete.
          if (isEndless || invocation.hasLostClient) controller.close()
          else controller.error(invocation.controller.signal.reason)
        })
      },
      async pull(controller) {
        try {
          const { done, value } = await reader.read()
          if (!done) controller.enqueue(toChunk(value))
          else if (finish()) controller.close()
        } catch (error) {
          if (!finish()) return
          invocation.report(error)
          invocation.controller.abort(error)
          // Adapters write an error's message into the response, so the details stay here.
          controller.error(new Error(`The portlet in window "${invocation.window.id}" failed`))
        }
      },
      cancel() {
        finish()
        invocation.controller.abort()
      },
    },
    { highWaterMark: 0 },
  )
}

const POLICY_VIOLATION = 1008
const SERVICE_RESTART = 1012

/** Ties a WebSocket to the handler's `signal`, both ways, and reports what its listeners throw. */
export function followSocket(invocation: Invocation, events: WSEvents): WSEvents {
  let end: (() => void) | undefined
  const call = <E>(
    listener: ((event: E, socket: WSContext) => unknown) | undefined,
    event: E,
    socket: WSContext,
  ): void => {
    recover(
      () => listener?.call(events, event, socket),
      (error) => invocation.report(error),
    )
  }
  return {
    onOpen(event, socket) {
      end = holdOpen(invocation, true)
      onAbort(invocation, () => {
        socket.close(invocation.controller.signal.reason === LOGGED_OUT ? POLICY_VIOLATION : SERVICE_RESTART)
        end?.()
      })
      call(events.onOpen, event, socket)
    },
    onMessage: (event, socket) => call(events.onMessage, event, socket),
    onError: (event, socket) => call(events.onError, event, socket),
    onClose(event, socket) {
      call(events.onClose, event, socket)
      invocation.controller.abort()
    },
  }
}

import { MODE } from '../../../hub-protocol/page-state.js'
import type { PhaseContext } from '../../definitions/contexts.js'
import { UnavailableException } from '../../definitions/errors.js'
import type { Filter } from '../../definitions/portlet.js'
import type { Awaitable, Phase } from '../../definitions/values.js'
import { andThen, isPromise, timeoutError, within } from '../../support/awaitable.js'
import { HttpError } from '../../support/http-error.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import type { PortalRequest } from './portal-request.js'

/** What a handler has looked at, which decides who else may get its result from the cache. */
export interface Uses {
  urls?: boolean
  user?: boolean
  session?: boolean
  /** It read the request or the nonce, which no other request shares, or it wrote something. */
  uncacheable?: boolean
}

function runFilters(filters: readonly Filter[], c: PhaseContext, handler: () => unknown, index = 0): unknown {
  const filter = filters[index]
  if (!filter) return handler()
  let inner: Promise<unknown> | undefined
  let isSettled = false
  const next = (): Promise<unknown> => {
    if (inner) throw new Error('A filter may call next() only once')
    inner = (async () => runFilters(filters, c, handler, index + 1))().finally(() => {
      isSettled = true
    })
    // A filter that doesn't await it must not cause an unhandled rejection.
    inner.catch(() => {})
    return inner
  }
  const result = filter(c, next)
  // An async filter that has seen `next` fail, and didn't throw, has dealt with the failure.
  return andThen(result, (value) => value ?? (isSettled && isPromise(result) ? inner?.catch(() => {}) : inner))
}

/** One call of one window's handler, with its filters. */
export class Invocation {
  /** A login or logout gives the rest of its action another. */
  request: PortalRequest
  readonly window: PortletWindow
  readonly phase: Phase
  /** The window's mode when the phase began. */
  readonly mode: string
  uses: Uses = {}
  /** Once the handler has returned, thrown or run out of time, nothing that it still does counts. */
  isOver = false
  /** Applies what the handler did to the session. It runs only if the handler succeeds. */
  onSuccess: (() => void) | undefined
  #controller: AbortController | undefined

  constructor(request: PortalRequest, window: PortletWindow, phase: Phase) {
    this.request = request
    this.window = window
    this.phase = phase
    this.mode = request.state.get(window.id)?.[MODE]?.[0] ?? 'view'
  }

  get controller(): AbortController {
    this.#controller ??= this.request.client.follow()
    return this.#controller
  }

  get hasLostClient(): boolean {
    return this.request.client.hasLeft
  }

  assertRunning(what: string): void {
    if (this.isOver) throw new Error(`${what} came after the ${this.phase} phase of "${this.window.id}" had ended`)
  }

  report(error: unknown): void {
    const { phase, window, request } = this
    request.runtime.report(error, {
      phase,
      windowId: window.id,
      portletName: window.portlet.name,
      request: request.raw,
    })
  }

  /**
   * Runs the filters, the handler and `finish`, which checks or completes the result, all within the time limit.
   * Whatever goes wrong is reported, and thrown as an `HttpError` that is safe to show.
   */
  run<T>(c: PhaseContext, handler: () => unknown, finish: (result: unknown) => Awaitable<T>): Awaitable<T> {
    const { life, filters } = this.window.portlet
    let result: Awaitable<T>
    try {
      result = andThen(life.enter(), () => andThen(runFilters(filters[this.phase], c, handler), finish))
    } catch (error) {
      throw this.#fail(error)
    }
    if (!isPromise(result)) return this.#succeed(result)

    const { handlerMs } = this.request.runtime.limits
    const timeOut = (): never => {
      const error = timeoutError(`The ${this.phase} phase of window "${this.window.id}"`, handlerMs)
      this.isOver = true
      this.controller.abort(error)
      throw error
    }
    const release = life.inFlight.add()
    return within(handlerMs, result, timeOut)
      .then(
        (value) => this.#succeed(value),
        (error) => Promise.reject(this.#fail(error)),
      )
      .finally(release)
  }

  #succeed<T>(result: T): T {
    this.isOver = true
    this.onSuccess?.()
    return result
  }

  #fail(error: unknown): HttpError {
    this.isOver = true
    if (error instanceof HttpError) return error
    // A handler that gives up because its client has left is no news.
    if ((error as Error | undefined)?.name !== 'AbortError' || !this.hasLostClient) this.report(error)
    if (error instanceof UnavailableException) return this.window.portlet.life.suspend(error.seconds)
    return new HttpError(500, `The portlet in window "${this.window.id}" failed`, { code: 'portlet' })
  }
}

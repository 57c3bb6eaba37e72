import type { HTTPException } from 'hono/http-exception'
import { MODE } from '../../../hub-protocol/page-state.js'
import type { PhaseContext } from '../../definitions/contexts.js'
import { UnavailableException } from '../../definitions/errors.js'
import type { Filter } from '../../definitions/portlet.js'
import type { Awaitable, Phase } from '../../definitions/values.js'
import { andThen, isPromise, timeoutError, within } from '../../support/awaitable.js'
import { HttpError } from '../../support/http-error.js'
import { WatchedPromise } from '../../support/watched-promise.js'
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

/** Hono's way to answer from deep inside a handler. It goes by shape, since there may be two copies of Hono. */
export const isAnswer = (error: unknown): error is HTTPException =>
  error instanceof Error && typeof (error as HTTPException).getResponse === 'function'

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
  /** What the portlet's `load` gave, and what it used for that. */
  loaded: { record: unknown; uses: Uses } | undefined
  #onSuccess: (() => void) | undefined
  #onEnd: (() => void) | undefined
  #controller: AbortController | undefined
  #made: Map<unknown, unknown> | undefined
  /** The calls that have failed while the handler ran, which may yet wait for them. */
  #failedCalls: Map<WatchedPromise<unknown>, unknown> | undefined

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

  /** Makes a value at first use. In a `WeakMap`, one that points back here would hold the request until a full collection. */
  once<T>(create: (invocation: Invocation) => T): T {
    this.#made ??= new Map()
    if (!this.#made.has(create)) this.#made.set(create, create(this))
    return this.#made.get(create) as T
  }

  /** Sets the task that applies what the handler did to the session. It runs only if the handler succeeds. */
  onSuccess(task: () => void): void {
    this.#onSuccess = task
  }

  /** Sets the task that runs however the handler ends. */
  onEnd(task: () => void): void {
    this.#onEnd = task
  }

  assertRunning(what: string): void {
    if (this.isOver) throw new Error(`${what} came after the ${this.phase} phase of "${this.window.id}" had ended`)
  }

  report(error: unknown): void {
    const { phase, window, request } = this
    request.runtime.report(
      error,
      {
        phase,
        windowId: window.id,
        portletName: window.portlet.name,
        request: request.raw,
        userId: request.user?.id,
      },
      request.exchange.typed,
    )
  }

  noteRead(name: string): void {
    this.request.reads.add(this.window, name)
  }

  /** For the result of an async member of the context. A forgotten `await` neither ends the process nor goes unnoticed. */
  watch<T>(call: Promise<T>): Promise<T> {
    const watched = WatchedPromise.of(call)
    call.catch((error) => {
      this.#failedCalls ??= new Map()
      this.#failedCalls.set(watched, error)
      // A resource may go on after its phase, and gets a moment to reach its `await`.
      if (this.isOver) setTimeout(() => this.#end())
    })
    return watched
  }

  /**
   * Runs the filters, the handler and `finish`, which checks or completes the result, all within the time limit.
   * Whatever goes wrong is reported, and thrown as an `HttpError` that is safe to show.
   */
  run<T>(c: PhaseContext, handler: () => unknown, finish: (result: unknown) => Awaitable<T>): Awaitable<T> {
    const { observer } = this.request.runtime
    if (!observer) return this.#run(c, handler, finish)
    const { phase, window } = this
    return observer.phase(
      { phase, windowId: window.id, portletName: window.portlet.name, typed: this.request.exchange.typed },
      () => this.#run(c, handler, finish),
    )
  }

  #run<T>(c: PhaseContext, handler: () => unknown, finish: (result: unknown) => Awaitable<T>): Awaitable<T> {
    const { life } = this.window.portlet
    const { outerFilter } = this.request.exchange
    const own = this.window.portlet.filters[this.phase]
    const filters = outerFilter ? [outerFilter, ...own] : own
    let result: Awaitable<T>
    try {
      result = andThen(life.enter(this.request.raw), () => andThen(runFilters(filters, c, handler), finish))
    } catch (error) {
      throw this.#fail(error)
    }
    if (!isPromise(result)) return this.#succeed(result)

    const { handlerMs } = this.window.portlet.limits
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

  #end(): void {
    this.isOver = true
    this.#onEnd?.()
    this.#onEnd = undefined
    for (const [call, error] of this.#failedCalls ?? []) if (!call.isAwaited) this.report(error)
    this.#failedCalls = undefined
  }

  #succeed<T>(result: T): T {
    this.#end()
    this.#onSuccess?.()
    return result
  }

  #fail(error: unknown): HttpError {
    this.#end()
    try {
      if (error instanceof HttpError) return error
      // A handler that gives up because its client has left is no news.
      const isNews = !this.hasLostClient || (error as Error | undefined)?.name !== 'AbortError'
      const unavailable = error instanceof UnavailableException && this.window.portlet.life.suspend(error.seconds)
      const isRefusal = this.phase === 'resource' && isAnswer(error) && error.status < 500
      if (isNews && !isRefusal) this.report(error)
      if (unavailable) return unavailable
    } catch {
      // Even a look at what was thrown may throw.
      this.report(error)
    }
    return new HttpError(500, `The portlet in window "${this.window.id}" failed`, { code: 'portlet', cause: error })
  }
}

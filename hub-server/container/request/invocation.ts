import { MODE } from '../../../hub-protocol/page-state.js'
import type { PhaseContext } from '../../definitions/contexts.js'
import { UnavailableException } from '../../definitions/errors.js'
import type { Filter } from '../../definitions/portlet.js'
import type { Awaitable, Phase } from '../../definitions/values.js'
import { andThen, isPromise, timeoutError, within } from '../../support/awaitable.js'
import { Refusal } from '../../support/http-error.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { followClient, type Visit } from './portal-request.js'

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
  readonly visit: Visit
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

  constructor(visit: Visit, window: PortletWindow, phase: Phase) {
    this.visit = visit
    this.window = window
    this.phase = phase
    this.mode = visit.state.get(window.id)?.[MODE]?.[0] ?? 'view'
  }

  get controller(): AbortController {
    this.#controller ??= followClient(this.visit)
    return this.#controller
  }

  get hasLostClient(): boolean {
    return this.visit.isAborted || this.visit.request.signal.aborted
  }

  checkRunning(what: string): void {
    if (this.isOver) throw new Error(`${what} came after the ${this.phase} phase of "${this.window.id}" had ended`)
  }

  report(error: unknown): void {
    const { phase, window, visit } = this
    visit.runtime.report(error, {
      phase,
      windowId: window.id,
      portletName: window.portlet.name,
      request: visit.request,
    })
  }

  /**
   * Runs the filters, the handler and `finish`, which checks or completes the result, all within the time limit.
   * Whatever goes wrong is reported, and thrown as a refusal that is safe to show.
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

    const { handlerMs } = this.visit.runtime.limits
    const timeOut = (): never => {
      const error = timeoutError(`The ${this.phase} phase of window "${this.window.id}"`, handlerMs)
      this.isOver = true
      this.controller.abort(error)
      throw error
    }
    const release = life.holds.take()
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

  #fail(error: unknown): Refusal {
    this.isOver = true
    if (error instanceof Refusal) return error
    // A handler that gives up because its client has left is no news.
    if ((error as Error | undefined)?.name !== 'AbortError' || !this.hasLostClient) this.report(error)
    if (error instanceof UnavailableException) return this.window.portlet.life.suspend(error.seconds)
    return new Refusal(500, `The portlet in window "${this.window.id}" failed`, { code: 'portlet' })
  }
}

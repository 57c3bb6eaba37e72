import type { PortletConfig } from '../../definitions/contexts.js'
import { UnavailableException } from '../../definitions/errors.js'
import type { PortletDefinition } from '../../definitions/portlet.js'
import { inTime } from '../../support/awaitable.js'
import { HttpError } from '../../support/http-error.js'
import { InFlight } from '../../support/in-flight.js'
import type { Runtime } from './runtime.js'

/** A response that goes on after its handler has returned. */
export interface OpenStream {
  /** An event stream or a WebSocket, which never ends by itself and whose client connects again. */
  isEndless: boolean
  abort(): void
}

/** Takes one version of a portlet from `init` to `destroy`. */
export class LifeCycle {
  /** Running handlers and open streams. */
  readonly inFlight = new InFlight()
  readonly streams = new Set<OpenStream>()
  readonly #definition: PortletDefinition
  readonly #config: PortletConfig
  readonly #runtime: Runtime
  #isStarted: boolean
  #starting: Promise<void> | undefined
  #stopping: Promise<void> | undefined
  #unavailableUntil = 0

  constructor(definition: PortletDefinition, config: PortletConfig, runtime: Runtime) {
    this.#definition = definition
    this.#config = config
    this.#runtime = runtime
    this.#isStarted = !definition.init
  }

  /** Throws while the portlet is unavailable, and gives a promise while its `init` has yet to finish. */
  enter(request: Request): Promise<void> | undefined {
    if (this.isUnavailable) throw this.#unavailable()
    if (this.#isStarted) return
    this.#starting ??= this.start().catch((error) => {
      this.#runtime.report(error, { phase: 'init', portletName: this.#config.portletName, request })
      this.#starting = undefined
      // Only a portlet that named a time gets its `init` tried again.
      throw this.suspend(error instanceof UnavailableException ? error.seconds : undefined)
    })
    return this.#starting
  }

  /** Runs `init`, and rejects as it does. */
  async start(): Promise<void> {
    await this.#run('init')
    this.#isStarted = true
  }

  /** Takes the portlet out of service, for good if there are no seconds. Gives the error for the present request. */
  suspend(seconds: number | undefined): HttpError {
    // A time that is no number, say from a header that was missing, costs only the present request.
    const until = Date.now() + (Number(seconds ?? Infinity) || 0) * 1000
    this.#unavailableUntil = Math.max(this.#unavailableUntil, until)
    if (until === Infinity) this.stop()
    return this.#unavailable()
  }

  /** Runs `destroy` once nothing uses the portlet any more, unless `init` failed or never ran. It never rejects. */
  stop(): Promise<void> {
    this.#stopping ??= (async () => {
      for (const stream of this.streams) if (stream.isEndless) stream.abort()
      await this.#starting?.catch(() => {})
      await this.inFlight.idle()
      if (this.#isStarted) await this.#run('destroy')
    })().catch((error) => this.#runtime.report(error, { phase: 'destroy', portletName: this.#config.portletName }))
    return this.#stopping
  }

  get isUnavailable(): boolean {
    return !!this.#unavailableUntil && Date.now() < this.#unavailableUntil
  }

  get isStopping(): boolean {
    return !!this.#stopping
  }

  async #run(hook: 'init' | 'destroy'): Promise<void> {
    const what = `The ${hook} of portlet "${this.#config.portletName}"`
    await inTime(what, this.#runtime.limits, this.#definition[hook]?.(this.#config))
  }

  #unavailable(): HttpError {
    const seconds = Math.ceil((this.#unavailableUntil - Date.now()) / 1000)
    const headers: HttpError['headers'] = Number.isFinite(seconds) ? { 'retry-after': `${Math.max(seconds, 0)}` } : {}
    return new HttpError(503, `Portlet "${this.#config.portletName}" is unavailable`, { code: 'portlet', headers })
  }
}

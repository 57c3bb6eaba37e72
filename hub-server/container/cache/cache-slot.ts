import { toText } from '../../../hub-protocol/checks.js'
import { stateOfWindow } from '../../../hub-protocol/page-state.js'
import { encodeState } from '../../../hub-protocol/page-url.js'
import type { CacheControl } from '../../definitions/services.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen } from '../../support/awaitable.js'
import { oncePer } from '../../support/collections.js'
import { fingerprint } from '../../support/text.js'
import { openPreferences } from '../context/preferences.js'
import { openSession } from '../context/session.js'
import type { Portlet } from '../deployment/portlet.js'
import type { Runtime } from '../deployment/runtime.js'
import { toRealm } from '../live/topics.js'
import { generationOf } from '../records/cache-generation.js'
import type { Invocation, Uses } from '../request/invocation.js'
import { isLive, topicsOf } from '../request/live-windows.js'
import { type CacheEntry, findResult, keepResult } from './result-cache.js'

/** All that a portlet's renders, or its resources, were ever seen to use. Keys only ever get narrower. */
const knownUses = oncePer((_: Portlet): Record<string, Uses> => ({}))

/** The handlers that are making a result which others wait for, by its key. */
const flightsOf = oncePer((_: Runtime) => new Map<string, Promise<void>>())

/** The place in the cache for one render or resource. */
export class CacheSlot {
  /** What the handler gets as `c.cache`. */
  readonly control: CacheControl
  etag: string | undefined
  readonly #invocation: Invocation
  /** What else tells this result from the window's others. Without it, nothing is cached. */
  readonly #variant: unknown
  #keyStart: unknown[] | undefined
  #lastBroadcast = ''
  #sessionEpoch: number | undefined
  #found: CacheEntry | undefined

  constructor(invocation: Invocation, variant: unknown) {
    this.#invocation = invocation
    this.#variant = variant
    this.control = {
      seconds: invocation.window.portlet.cache?.seconds ?? 0,
      confirm: (etag) => {
        this.etag = toText(etag, 'An ETag')
        return this.confirmed !== undefined
      },
    }
  }

  /**
   * The cached result, if it is fresh. Call it just before the handler, so that what filters used doesn't count. After a
   * broadcast all viewers come at once, and then wait for the first one's result.
   */
  lookUp(): Awaitable<CacheEntry | undefined> {
    const { request, window } = this.#invocation
    return andThen(this.#findOrWait(), (fresh) => {
      if (window.portlet.cache) request.runtime.observer?.countLookup(window.portlet.name, !!fresh)
      return fresh
    })
  }

  #findOrWait(): Awaitable<CacheEntry | undefined> {
    const fresh = this.#find()
    const { request, window } = this.#invocation
    const isShared = !fresh && this.#keyStart && window.portlet.cache?.scope === 'public' && isLive(window.portlet)
    const key = isShared ? this.#key() : undefined
    if (key === undefined) return fresh
    const flights = flightsOf(request.runtime)
    const first = flights.get(key)
    if (first) return first.then(() => this.#find())
    const flight = new Promise<void>((resolve) => this.#invocation.onEnd(() => resolve(void flights.delete(key))))
    flights.set(key, flight)
  }

  #find(): CacheEntry | undefined {
    const { request, window } = this.#invocation
    if (!window.portlet.cache || this.#variant === undefined) return
    const { broadcasts } = request.runtime
    const lastBroadcast = window.portlet.definition.refreshOn
      ? broadcasts.generationOf(toRealm(request.records.scope), topicsOf(request, window), request.exchange.liveAt)
      : ''
    this.#keyStart = this.#found = undefined
    if (lastBroadcast === undefined) return
    this.#lastBroadcast = lastBroadcast
    this.#invocation.uses = {}
    // Taken before the handler runs, so that a result which an action has overtaken is kept under the old generation.
    this.#keyStart = this.#circumstances()
    this.#sessionEpoch = request.session.epoch
    const key = this.#key()
    this.#found = key === undefined ? undefined : findResult(request.runtime, key)
    for (const name of this.#found?.reads ?? []) this.#invocation.noteRead(name)
    return this.#found && Date.now() < this.#found.freshUntil ? this.#found : undefined
  }

  /** The expired result, if the handler has said that it is still right. */
  get confirmed(): CacheEntry['value'] | undefined {
    return this.etag !== undefined && this.#found?.etag === this.etag ? this.#found.value : undefined
  }

  get wantsResult(): boolean {
    return (
      !!this.#keyStart && !this.#invocation.uses.uncacheable && (this.control.seconds !== 0 || this.etag !== undefined)
    )
  }

  /** The handler's tag stands for its own data. A browser's copy is also outdated when the user or their settings change. */
  get httpEtag(): string {
    const { user } = this.#invocation.request
    const session = this.#invocation.uses.session ? openSession(this.#invocation).values() : null
    const rest = JSON.stringify([this.#keyStart ?? this.#circumstances(), user?.id, user?.roles, session])
    return `"${fingerprint(rest)}-${encodeURIComponent(this.etag?.toWellFormed() ?? '')}"`
  }

  keepPrivate(): void {
    this.#invocation.uses.user = true
  }

  keep(value: CacheEntry['value']): void {
    if (!this.wantsResult) return
    const { controller, request, window } = this.#invocation
    // A handler whose client has left may have settled for less than the whole result.
    if (controller.signal.aborted || request.session.epoch !== this.#sessionEpoch) return
    Object.assign(this.#knownUses(), this.#invocation.uses)
    const key = this.#key()
    const { seconds } = this.control
    const freshUntil = seconds < 0 ? Infinity : Date.now() + seconds * 1000
    const reads = [...request.reads.of(window)]
    if (key !== undefined) keepResult(request.runtime, key, { value, freshUntil, etag: this.etag, reads })
  }

  /** What any result depends on, whatever its handler looks at. */
  #circumstances(): unknown[] {
    const { request, window, phase } = this.#invocation
    const { exchange, page, locale } = request
    return [
      [
        window.portlet.serial,
        page.id,
        window.id,
        window.modes,
        window.publicParameters,
        generationOf(request.pageRecord, window),
      ],
      [
        request.records.scope,
        exchange.pageUrl,
        exchange.absolute('/'),
        exchange.site.routesStamp,
        locale,
        phase,
        this.#variant,
      ],
      openPreferences(this.#invocation).getMap(),
    ]
  }

  #knownUses(): Uses {
    const { window, phase } = this.#invocation
    const byPhase = knownUses(window.portlet)
    byPhase[phase] ??= {}
    return byPhase[phase]
  }

  /** Gives nothing for a private result of a visitor with no session, whom nothing tells from the next one. */
  #key(): string | undefined {
    const { request, window } = this.#invocation
    const { user, session } = request
    const uses = this.#knownUses()
    const isPrivate = window.portlet.cache?.scope !== 'public' || uses.user || uses.session
    if (isPrivate && !user && !session.id) return
    return JSON.stringify([
      [this.#keyStart, this.#lastBroadcast],
      [!!uses.urls, encodeState(uses.urls ? request.state : stateOfWindow(request.state, window))],
      isPrivate ? (user ? [user.id, user.roles] : session.id) : null,
      uses.session ? openSession(this.#invocation).values() : null,
    ])
  }
}

import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import { defaultLimits, type Limits } from '../../definitions/limits.js'
import type { ErrorSource, PortalOptions } from '../../definitions/portal.js'
import type { Filter, PortletDefinition } from '../../definitions/portlet.js'
import type { Store } from '../../definitions/store.js'
import { recover } from '../../support/awaitable.js'
import { Broadcasts } from '../live/broadcasts.js'
import type { Storage } from '../records/records.js'
import { logError } from './error-log.js'

/** What lasts as long as the portal does. */
export interface Runtime extends Storage {
  options: PortalOptions
  broadcasts: Broadcasts
  /** The portlet behind "Edit page". */
  pageEditor: PortletDefinition
  /** Tells `onError`. It never throws. The default log leaves `typed` out. */
  report(error: unknown, source: ErrorSource, typed?: PortletParameters): void
  /** The development server's filter, around all others. */
  outerFilter?: Filter
  /** The testing kit's pages and the development server, which hear of each error too. */
  errorListeners: Set<(error: unknown) => void>
}

/** `createStore` makes the default store, which has failures of its own to report. */
export function createRuntime(
  options: PortalOptions,
  createStore: (report: (error: unknown) => void) => Store,
  pageEditor: PortletDefinition,
): Runtime {
  const given = Object.entries(options.limits ?? {}).filter(([, limit]) => limit !== undefined)
  const limits: Limits = { ...defaultLimits, ...Object.fromEntries(given) }
  const errorListeners: Runtime['errorListeners'] = new Set()
  const observer = options.telemetry?.observe({ countConnections: () => broadcasts.connections })
  const report: Runtime['report'] = (error, source, typed) => {
    for (const listener of errorListeners) listener(error)
    observer?.countError(source)
    recover(
      () => (options.onError ? options.onError(error, source) : logError(error, source, typed)),
      (fault) => logError(new AggregateError([error, fault], 'onError failed as well'), source, typed),
    )
  }
  const reportOwn = (error: unknown): void => report(error, { phase: 'request' })
  const store = options.store ?? createStore(reportOwn)
  const broadcasts = new Broadcasts(options, limits, reportOwn)
  return { options, limits, observer, report, errorListeners, broadcasts, pageEditor, store, ownsStore: !options.store }
}

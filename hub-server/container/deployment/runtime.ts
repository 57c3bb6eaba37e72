import { defaultLimits, type Limits } from '../../definitions/limits.js'
import type { ErrorSource, PortalOptions } from '../../definitions/portal.js'
import type { Store } from '../../definitions/store.js'
import { recover } from '../../support/awaitable.js'
import { HttpError } from '../../support/http-error.js'

/** What lasts as long as the portal does. */
export interface Runtime {
  options: PortalOptions
  limits: Limits
  /** Its failures are refusals with status 503, and have been reported. */
  store: Store
  report(error: unknown, source: ErrorSource): void
}

const logError = (error: unknown, { phase, windowId, portletName }: ErrorSource): void =>
  console.error(`portlet-hub: ${[phase, windowId ?? portletName].filter(Boolean).join(' of ')} failed:`, error)

export function createRuntime(options: PortalOptions, store: Store): Runtime {
  const given = Object.entries(options.limits ?? {}).filter(([, limit]) => limit !== undefined)
  const limits: Limits = { ...defaultLimits, ...Object.fromEntries(given) }

  const report: Runtime['report'] = (error, source) => {
    recover(
      () => (options.onError ?? logError)(error, source),
      (fault) => logError(new AggregateError([error, fault], 'onError failed as well'), source),
    )
  }
  const guarded = async <T>(call: () => Promise<T>): Promise<T> => {
    try {
      return await call()
    } catch (cause) {
      report(cause, { phase: 'request' })
      throw new HttpError(503, "The portal's database is unavailable. Try again shortly.", {
        cause,
        headers: { 'retry-after': '5' },
      })
    }
  }

  return {
    options,
    limits,
    report,
    store: {
      read: (ids) => guarded(() => store.read(ids)),
      write: (id, changes, writeOptions) => guarded(() => store.write(id, changes, writeOptions)),
      delete: (id) => guarded(() => store.delete(id)),
    },
  }
}

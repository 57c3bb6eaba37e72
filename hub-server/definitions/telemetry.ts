import type { PortletParameters } from '../../hub-protocol/parameters.js'
import type { Awaitable, Phase } from './values.js'

/** What a portal tells of its work. Each function runs `work` at once, and gives or throws what that does. */
export interface Observer {
  /** `route` is the page's path with its parameters unfilled, and `kind` is `page`, `action`, `file` and so on. */
  request(
    facts: { request: Request; route: string | undefined; kind: string },
    work: () => Promise<Response | undefined>,
  ): Promise<Response | undefined>
  phase<T>(
    facts: { phase: Phase; windowId: string; portletName: string; typed?: PortletParameters },
    work: () => Awaitable<T>,
  ): Awaitable<T>
  store<T>(facts: { operation: string; typed?: PortletParameters }, work: () => Promise<T>): Promise<T>
  countError(facts: { phase: string; portletName?: string }): void
  countLookup(portletName: string, isHit: boolean): void
  close(): void
}

/** The option `telemetry`: `openTelemetry()` from `portlet-hub/otel`. Its members are not public. */
export interface Telemetry {
  readonly name: string
  /** @internal */
  observe(portal: { countConnections(): number }): Observer
}

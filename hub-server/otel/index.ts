import { type MeterProvider, metrics, type TracerProvider, trace } from '@opentelemetry/api'
import type { Telemetry } from '../definitions/telemetry.js'
import { OpenTelemetryObserver } from './observer.js'

const SCOPE = 'portlet-hub'

/**
 * Gives a portal spans for each request, each window's phase and the store, and metrics for time, errors, the cache and
 * live connections. By default it uses the global providers, which your SDK sets.
 *
 * @example
 * const portal = createPortal({ pages, telemetry: openTelemetry() })
 */
export function openTelemetry({
  tracerProvider,
  meterProvider,
}: {
  tracerProvider?: TracerProvider
  meterProvider?: MeterProvider
} = {}): Telemetry {
  return {
    name: 'OpenTelemetry',
    observe: ({ countConnections }) =>
      new OpenTelemetryObserver(
        (tracerProvider ?? trace).getTracer(SCOPE),
        () => (meterProvider ?? metrics).getMeter(SCOPE),
        countConnections,
      ),
  }
}

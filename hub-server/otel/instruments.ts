import type { Counter, Histogram, Meter, ObservableResult } from '@opentelemetry/api'

/** In seconds. A phase often takes less than a millisecond. */
const BOUNDARIES = [0.0005, 0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10]

export interface Instruments {
  request: Histogram
  phase: Histogram
  store: Histogram
  errors: Counter
  lookups: Counter
  stop(): void
}

export function createInstruments(meter: Meter, countConnections: () => number): Instruments {
  const duration = (name: string, description: string): Histogram =>
    meter.createHistogram(`portlet_hub.${name}.duration`, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: BOUNDARIES },
    })
  const connections = meter.createObservableUpDownCounter('portlet_hub.live.connections', {
    description: 'Open connections for live windows',
  })
  const observe = (result: ObservableResult): void => result.observe(countConnections())
  connections.addCallback(observe)
  return {
    request: duration('request', 'From a request to the start of its response'),
    phase: duration('phase', "One window's handler, with its filters"),
    store: duration('store', 'One round trip to the store'),
    errors: meter.createCounter('portlet_hub.errors', { description: 'Errors that onError was told of' }),
    lookups: meter.createCounter('portlet_hub.cache.lookups', {
      description: 'Looks for cached markup or a cached resource',
    }),
    stop: () => connections.removeCallback(observe),
  }
}

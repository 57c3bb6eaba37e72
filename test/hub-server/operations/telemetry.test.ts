import { context, propagation, SpanStatusCode, trace } from '@opentelemetry/api'
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks'
import { W3CTraceContextPropagator } from '@opentelemetry/core'
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics'
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { openTelemetry } from 'portlet-hub/otel'
import type { PortletDefinition, Store } from 'portlet-hub/server'
import { expect, test } from 'vitest'
import { toWindows } from '../../support/endpoint.js'
import { listenFor, liveOf } from '../live/stream.js'
import { openPortal, spyStore } from '../state/lab.js'

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable())
propagation.setGlobalPropagator(new W3CTraceContextPropagator())

class OnDemand extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function observe(parts: Record<string, Partial<PortletDefinition>>, path = '/', store?: Store) {
  const exporter = new InMemorySpanExporter()
  const reader = new OnDemand()
  const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
  const telemetry = openTelemetry({ tracerProvider, meterProvider: new MeterProvider({ readers: [reader] }) })
  const spans = () => exporter.getFinishedSpans()
  const nameOf = (id?: string) => spans().find((span) => span.spanContext().spanId === id)?.name
  return {
    ...openPortal({ pages: [{ path, windows: toWindows(parts) }], telemetry, store }),
    tracer: tracerProvider.getTracer('test'),
    spans,
    /** Each span's parent, by their names. */
    parents: () => Object.fromEntries(spans().map((span) => [span.name, nameOf(span.parentSpanContext?.spanId)])),
    async points(name: string) {
      const [scope] = (await reader.collect()).resourceMetrics.scopeMetrics
      const points: any[] =
        scope?.metrics.find(({ descriptor }) => descriptor.name === `portlet_hub.${name}`)?.dataPoints ?? []
      return points.map(({ attributes, value }) => [...Object.values(attributes), value.count ?? value])
    },
  }
}

test("an action's phases and store calls go below its request, and hold nothing of the user's", async () => {
  const { visitor, tracer, spans, parents, points } = observe(
    {
      a: {
        async action(c) {
          await new Promise((resolve) => setTimeout(resolve))
          tracer.startSpan('own query').end()
          c.session.set('card', c.parameters.getValue('card'))
          c.publish('paid')
        },
      },
      b: { events: { paid() {} } },
    },
    '/orders/:id',
  )
  await visitor('secret-user').post('/orders/secret-id?a.q=secret&hub-window=a&hub-do=action&hub-reply=markup', {
    'hub-call': '{}',
    card: 'secret',
  })
  const request = 'action /orders/:id'
  expect(parents()).toEqual({
    [request]: undefined,
    ...Object.fromEntries(
      ['store take', 'store read', 'action a', 'event b', 'store commit', 'render a', 'render b'].map((name) => [
        name,
        request,
      ]),
    ),
    'own query': 'action a',
  })
  expect(JSON.stringify(spans().map(({ attributes }) => attributes))).not.toContain('secret')
  expect(await points('request.duration')).toEqual([['action', 'POST', '/orders/:id', 200, 1]])
  expect(await points('store.duration')).toContainEqual(['commit', 1])
})

test("a request continues the caller's trace, or goes below the host's span", async () => {
  const { visitor, tracer, spans, parents } = observe({ a: {} })
  const traceId = 'ab'.repeat(16)
  await visitor().text('/', { headers: { traceparent: `00-${traceId}-${'cd'.repeat(8)}-01` } })
  expect(new Set(spans().map((span) => span.spanContext().traceId))).toEqual(new Set([traceId]))
  const span = tracer.startSpan('GET')
  await context.with(trace.setSpan(context.active(), span), () => visitor().text('/'))
  span.end()
  expect(parents()['page /']).toBe('GET')
})

test('a failure marks its span and is counted, and "not found" is none', async () => {
  const { visitor, spans, points } = observe({
    a: { render: () => Promise.reject(new RangeError('broken')) },
    b: { render: (c) => c.notFound() },
  })
  await visitor().text('/')
  const failed = spans().filter(({ status }) => status.code === SpanStatusCode.ERROR)
  expect(failed.map(({ name, events }) => [name, events[0]?.attributes?.['exception.message']])).toEqual([
    ['render a', 'broken'],
  ])
  expect(await points('errors')).toEqual([['render', 'a', 1]])
  expect(await points('phase.duration')).toContainEqual(['render', 'a', 'RangeError', 1])
})

test('counts the looks into the cache, and the live connections', async () => {
  const { visitor, points } = observe({ a: { refreshOn: ['news'] }, b: { cache: { seconds: 60, scope: 'public' } } })
  const who = visitor()
  await who.text('/')
  await who.text('/')
  const stream = await listenFor(who, await liveOf(who))
  expect(await points('cache.lookups')).toEqual([
    ['b', 'miss', 1],
    ['b', 'hit', 2],
  ])
  expect(await points('live.connections')).toEqual([[1]])
  await stream.close()
  await expect.poll(() => points('live.connections')).toEqual([[0]])
})

test("a failed span's message doesn't quote the form", async () => {
  const { visitor, spans } = observe({ a: { action: (c) => c.redirect(c.parameters.getValue('to', '')) } })
  await visitor().post('/?hub-window=a&hub-do=action', { to: 'secret'.repeat(50) })
  const events = JSON.stringify(spans().map((span) => span.events))
  expect(events).toContain('a full path')
  expect(events).not.toContain('secret')
})

test("nor does that of the store's span", async () => {
  const store = spyStore()
  store.write.mockRejectedValueOnce(new Error('refused the value "hunter2"'))
  const { visitor, spans } = observe(
    { a: { action: (c) => c.session.set('card', c.parameters.getValue('card')) } },
    '/',
    store,
  )
  await visitor('ann').post('/?hub-window=a&hub-do=action', { card: 'hunter2' })
  const events = JSON.stringify(spans().map((span) => span.events))
  expect(events).toContain('refused the value')
  expect(events).not.toContain('hunter2')
})

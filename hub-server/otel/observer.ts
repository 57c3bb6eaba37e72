import {
  type Attributes,
  type Context,
  context,
  type Meter,
  propagation,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TextMapGetter,
  type Tracer,
  trace,
} from '@opentelemetry/api'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import type { Observer } from '../definitions/telemetry.js'
import type { Awaitable } from '../definitions/values.js'
import { andThen, recover } from '../support/awaitable.js'
import { HttpError } from '../support/http-error.js'
import { redact } from '../support/redaction.js'
import { createInstruments, type Instruments } from './instruments.js'

const METHODS = /^(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/
const HEADERS: TextMapGetter<Headers> = {
  keys: (headers) => [...headers.keys()],
  get: (headers, key) => headers.get(key) ?? undefined,
}

interface Step<T> {
  name: string
  histogram: 'request' | 'phase' | 'store'
  /** For the span and the metric, so each has only a few values. */
  attributes: Attributes
  /** For the span alone. */
  details?: Attributes
  /** What the span must not show. */
  typed?: PortletParameters
  kind?: SpanKind
  parent?: Context
  describe?(result: T, span: Span): Attributes
}

/** A "not found" is an answer, and no failure. */
function noteFailure(span: Span, thrown: unknown, typed: PortletParameters | undefined): Attributes {
  const error = thrown instanceof HttpError ? (thrown.cause ?? thrown) : thrown
  if (Object(error).status < 500 && (error instanceof HttpError || Object(error).getResponse)) return {}
  const name = error instanceof Error ? error.name : 'Error'
  span.recordException({ name, ...(error instanceof Error && redact(error, typed)) })
  span.setStatus({ code: SpanStatusCode.ERROR })
  return { 'error.type': name }
}

export class OpenTelemetryObserver implements Observer {
  readonly #tracer: Tracer
  readonly #create: () => Instruments
  #created: Instruments | undefined

  constructor(tracer: Tracer, getMeter: () => Meter, countConnections: () => number) {
    this.#tracer = tracer
    this.#create = () => createInstruments(getMeter(), countConnections)
  }

  /** A meter from before the SDK's start would never record anything. */
  get #instruments(): Instruments {
    this.#created ??= this.#create()
    return this.#created
  }

  /** It goes below the span of the host's HTTP instrumentation, and stands in for that if there is none. */
  readonly request: Observer['request'] = async ({ request, route, kind }, work) => {
    const isNested = !!trace.getActiveSpan()
    const method = METHODS.test(request.method) ? request.method : '_OTHER'
    return this.#measure(work, {
      name: [kind, route].filter(Boolean).join(' '),
      histogram: 'request',
      attributes: {
        'portlet_hub.request.kind': kind,
        'http.request.method': method,
        ...(route && { 'http.route': route }),
      },
      kind: isNested ? SpanKind.INTERNAL : SpanKind.SERVER,
      parent: isNested ? undefined : propagation.extract(context.active(), request.headers, HEADERS),
      describe(response, span) {
        const status = response?.status ?? 404
        if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR })
        return { 'http.response.status_code': status }
      },
    })
  }

  readonly phase: Observer['phase'] = ({ phase, windowId, portletName, typed }, work) =>
    this.#measure(work, {
      name: `${phase} ${portletName}`,
      histogram: 'phase',
      attributes: { 'portlet_hub.phase': phase, 'portlet_hub.portlet': portletName },
      details: { 'portlet_hub.window': windowId },
      typed,
    })

  readonly store: Observer['store'] = async ({ operation, typed }, work) =>
    this.#measure(work, {
      name: `store ${operation}`,
      histogram: 'store',
      attributes: { 'portlet_hub.store.operation': operation },
      typed,
    })

  countError({ phase, portletName }: { phase: string; portletName?: string }): void {
    this.#instruments.errors.add(1, {
      'portlet_hub.phase': phase,
      ...(portletName && { 'portlet_hub.portlet': portletName }),
    })
  }

  countLookup(portletName: string, isHit: boolean): void {
    this.#instruments.lookups.add(1, {
      'portlet_hub.portlet': portletName,
      'portlet_hub.cache.result': isHit ? 'hit' : 'miss',
    })
  }

  close(): void {
    this.#created?.stop()
  }

  /** Work that is synchronous stays so. */
  #measure<T>(
    work: () => Awaitable<T>,
    { name, histogram, attributes, details, typed, kind, parent = context.active(), describe }: Step<T>,
  ): Awaitable<T> {
    const start = performance.now()
    return this.#tracer.startActiveSpan(name, { kind, attributes: { ...attributes, ...details } }, parent, (span) => {
      const end = (outcome: Attributes = {}): void => {
        span.setAttributes(outcome).end()
        this.#instruments[histogram].record((performance.now() - start) / 1000, { ...attributes, ...outcome })
      }
      const result = recover(work, (error): never => {
        end(noteFailure(span, error, typed))
        throw error
      })
      return andThen(result, (value) => {
        end(describe?.(value, span))
        return value
      })
    })
  }
}

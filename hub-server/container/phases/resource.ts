import type { WSEvents } from 'hono/ws'
import { assert } from '../../../hub-protocol/checks.js'
import type { RenderData } from '../../../hub-protocol/messages.js'
import { type Cacheability, PAGE } from '../../../hub-protocol/request.js'
import type { ResourceContext } from '../../definitions/contexts.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen } from '../../support/awaitable.js'
import { HttpError, quote } from '../../support/http-error.js'
import { isEventStream, toDownload } from '../../support/responses.js'
import { CacheSlot } from '../cache/cache-slot.js'
import { keepResponse, toResponse } from '../cache/resource-cache.js'
import type { StoredResponse } from '../cache/result-cache.js'
import { MarkupContext } from '../context/context.js'
import { hasPersonalPreferences } from '../context/preferences.js'
import { withRecord } from '../context/record.js'
import { findHandler } from '../deployment/portlet.js'
import { isDynamic, type PortletWindow } from '../deployment/visible-page.js'
import { toTopic } from '../live/topics.js'
import { type Input, NO_INPUT, toRequestParameters, toUploadedFiles } from '../request/input.js'
import { Invocation, isAnswer } from '../request/invocation.js'
import { announce } from '../request/live-windows.js'
import type { PortalRequest } from '../request/portal-request.js'
import { isSessionName, READS } from '../request/reads.js'
import { followBody, followSocket } from './resource-streams.js'

export interface ResourceCall {
  id: string | undefined
  cacheability: Cacheability
  input: Input
  /** False for a request that may change something or that upgrades. */
  isCacheable: boolean
  /** Takes the place of the portlet's own resources. */
  handler?: (c: ResourceContext) => Awaitable<Response | undefined>
}

export interface ResourceResult {
  response: Response
  /** The body to send in place of the response's own. */
  body: ReadableStream<Uint8Array> | null
  /** The listeners of a WebSocket that the handler accepts. */
  socket: WSEvents | undefined
  /** True if it may differ from what a new visitor would get. */
  isPersonal: boolean
  /** What it has broadcast, to be sent when the session is saved. */
  topics: readonly string[]
}

/** Not `instanceof`, since Node's adapter puts a class of its own in the place of the global one. */
const isResponse = (value: unknown): value is Response =>
  typeof (value as Response | undefined)?.status === 'number' && typeof (value as Response).arrayBuffer === 'function'

function invoke<T>(
  invocation: Invocation,
  { id, cacheability, input, isCacheable, handler: given }: ResourceCall,
  topics: string[],
  finish: (response: Response, socket: WSEvents | undefined) => Awaitable<T>,
): Awaitable<T> {
  const { window } = invocation
  const handler = given ?? findHandler(window.portlet.definition.resource, id)
  if (!handler)
    throw new HttpError(404, `Window "${window.id}" has no resource ${id === undefined ? 'without an id' : quote(id)}`)

  const slot = new CacheSlot(invocation, isCacheable ? [id, cacheability, input.parameters, !!given] : undefined)
  let socket: WSEvents | undefined
  const c: ResourceContext = Object.assign(new MarkupContext<'resource'>(invocation, cacheability), {
    parameters: toRequestParameters(input),
    files: toUploadedFiles(input),
    resourceId: id,
    cacheability,
    cache: slot.control,
    download: toDownload,
    broadcast(name) {
      // A hit in the cache would leave it out.
      invocation.uses.uncacheable = true
      if (invocation.isOver) announce(invocation.request, [toTopic(name)])
      else topics.push(toTopic(name))
    },
    // An adapter can't take an upgrade back, so it hears of it only once the handler and the filters have succeeded.
    async upgrade(events) {
      socket = followSocket(invocation, events)
      return new Response(null)
    },
  } satisfies Partial<ResourceContext>)

  const respond = (): unknown =>
    andThen(slot.lookUp(), (fresh) => (fresh ? toResponse(fresh.value as StoredResponse) : runAndKeep()))
  const runAndKeep = (): unknown =>
    andThen(handler(c), (response) => {
      const { confirmed } = slot
      if (confirmed === undefined) return isResponse(response) ? keepResponse(slot, response) : response
      slot.keep(confirmed)
      response?.body?.cancel().catch(() => {})
      return toResponse(confirmed as StoredResponse)
    })
  return invocation.run(c, withRecord(invocation, respond), (response) => {
    assert(isResponse(response) && response.status >= 200, 'A resource handler must return a Response')
    if (invocation.isOver) response.body?.cancel().catch(() => {})
    invocation.assertRunning('The response')
    return finish(response, response.status === 200 && !response.body ? socket : undefined)
  })
}

function isPersonal(invocation: Invocation): boolean {
  const { request, window, mode } = invocation
  const reads = request.reads.of(window)
  const isGuarded =
    window.guards.some(Boolean) || window.portlet.modeRoles.has(mode) || isDynamic(request.page.definition)
  return (
    (!!request.user && (isGuarded || reads.has(READS.user))) ||
    (!!request.session.id && [...reads].some(isSessionName)) ||
    (reads.has(READS.preferences) && hasPersonalPreferences(invocation))
  )
}

/** Throws an `HttpError` if there is no such resource or its handler fails. */
export async function runResource(
  request: PortalRequest,
  window: PortletWindow,
  call: ResourceCall,
): Promise<ResourceResult> {
  const invocation = new Invocation(request, window, 'resource')
  const topics: string[] = []
  const finish = (response: Response, socket?: WSEvents): ResourceResult => ({
    topics,
    response,
    socket,
    body: response.body && followBody(invocation, response.body, isEventStream(response)),
    isPersonal: isPersonal(invocation),
  })
  try {
    return await invoke(invocation, call, topics, finish)
  } catch (error) {
    const { cause } = error as HttpError
    if (isAnswer(cause)) return finish(cause.getResponse())
    throw error
  }
}

/** The default resource as text. It gives nothing if there is none or it fails, and never rejects. */
export async function runRenderData(
  request: PortalRequest,
  window: PortletWindow,
  input = NO_INPUT,
  handler?: ResourceCall['handler'],
): Promise<RenderData | undefined> {
  const invocation = new Invocation(request, window, 'resource')
  const call: ResourceCall = { id: undefined, cacheability: PAGE, input, isCacheable: input === NO_INPUT, handler }
  const topics: string[] = []
  try {
    return await invoke(invocation, call, topics, async (response, socket) => {
      if (topics.length) announce(request, topics)
      assert(!socket, 'renderData needs a response, but got a WebSocket')
      const body = response.body && followBody(invocation, response.body, false)
      if (!response.ok || isEventStream(response)) {
        await body?.cancel()
        throw new Error(
          `${handler ? 'data' : 'renderData'} needs a whole, successful response, but got ${response.ok ? 'an event stream' : `status ${response.status}`}`,
        )
      }
      const type = response.headers.get('content-type') ?? 'text/plain'
      const decoder = new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1])
      return { content: decoder.decode(await new Response(body).arrayBuffer()), mimeType: type.replace(/\s*;.*/, '') }
    })
  } catch {
    // It has been reported, and the client can still fetch the resource itself.
  } finally {
    request.reads.conclude(window)
  }
}

/** The result of the portlet's `data` as JSON. It runs as a resource, for the filters and the cache. It never rejects. */
export async function runData(request: PortalRequest, window: PortletWindow): Promise<string | undefined> {
  const { data } = window.portlet.definition
  const toJson = async (c: ResourceContext): Promise<Response> => Response.json((await data?.(c)) ?? null)
  return (await runRenderData(request, window, NO_INPUT, toJson))?.content
}

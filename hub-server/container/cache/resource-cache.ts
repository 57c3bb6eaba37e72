import { isEventStream } from '../../support/responses.js'
import type { CacheSlot } from './cache-slot.js'
import type { StoredResponse } from './result-cache.js'

/** A larger body streams through without being kept. */
const LARGEST_CACHED_BODY = 1024 * 1024

export const toResponse = ({ body, headers }: StoredResponse): Response => new Response(body, { headers })

const says = ({ headers }: Response, directive: RegExp): boolean => directive.test(headers.get('cache-control') ?? '')

const isCacheable = (response: Response): boolean =>
  response.status === 200 &&
  !isEventStream(response) &&
  !response.headers.has('set-cookie') &&
  !response.headers.has('vary') &&
  !says(response, /no-store/i)

/** Gives the response with the handler's ETag, and copies its body into the cache as it passes. */
export function keepResponse(slot: CacheSlot, response: Response): Response {
  if (slot.confirmed !== undefined || !response.body || (slot.etag === undefined && !slot.wantsResult)) return response
  const headers = new Headers(response.headers)
  if (slot.etag !== undefined && !headers.has('etag')) headers.set('etag', slot.httpEtag)
  if (!slot.wantsResult || !isCacheable(response))
    return new Response(response.body, { status: response.status, headers })

  if (says(response, /private/i)) slot.keepPrivate()
  let chunks: BlobPart[] | undefined = []
  let size = 0
  const copier = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length
      if (size > LARGEST_CACHED_BODY) chunks = undefined
      chunks?.push(new Uint8Array(chunk))
      controller.enqueue(chunk)
    },
    async flush() {
      if (chunks) slot.keep({ body: new Uint8Array(await new Blob(chunks).arrayBuffer()), headers: [...headers] })
    },
  })
  return new Response(response.body.pipeThrough(copier), { headers })
}

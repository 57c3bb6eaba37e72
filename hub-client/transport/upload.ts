import type { Send } from './call.js'
import { isRedirect } from './replies.js'

/** Gives the body as it comes, since a reply may be streamed. `onPiece` hears of each piece, and of the end. */
function streamOf(request: XMLHttpRequest, onPiece: (isLast: boolean) => void): ReadableStream<Uint8Array> {
  let passed = 0
  return new ReadableStream({
    start(stream) {
      request.onprogress = request.onloadend = ({ type }) => {
        stream.enqueue(new TextEncoder().encode(request.responseText.slice(passed)))
        passed = request.responseText.length
        if (type === 'loadend') stream.close()
        onPiece(type === 'loadend')
      }
    },
    cancel() {
      request.onprogress = request.onloadend = null
      request.abort()
    },
  })
}

/** Resolves when the answer has begun, or to nothing if there is none. */
const toResponse = (request: XMLHttpRequest, progress: () => void): Promise<Response | undefined> =>
  new Promise<ReadableStream<Uint8Array>>((resolve) => {
    const body = streamOf(request, (isLast) => {
      progress()
      if (isLast || request.responseURL) resolve(body)
    })
  }).then((body) => {
    const { status } = request
    const headers = { 'content-type': request.getResponseHeader('content-type') ?? '' }
    if (status) return new Response([204, 205, 304].includes(status) ? null : body, { status, headers })
  })

/** Sends files by `XMLHttpRequest`, since `fetch` tells nothing of an upload's progress. `show` gets that, from 0 to 1. */
export const uploading =
  (show: (part: number) => void): Send =>
  async (url, init, progress) => {
    if (!(init.body instanceof FormData)) return fetch(url, init)
    const request = new XMLHttpRequest()
    request.open('POST', url)
    request.withCredentials = init.credentials === 'include'
    for (const [name, value] of new Headers(init.headers)) request.setRequestHeader(name, value)
    init.signal?.addEventListener('abort', () => request.abort())
    request.upload.onprogress = ({ loaded, total }) => {
      progress()
      show(loaded / total || 0)
    }
    const answered = toResponse(request, progress)
    request.send(init.body)
    const response = await answered
    show(1)
    if (response && request.responseURL === url) return response

    // It failed, or it followed a redirect, which may look the same. A HEAD request tells which, and runs no action.
    const probe = await fetch(url, { ...init, method: 'HEAD', body: null })
    if (isRedirect(probe)) return probe
    throw new Error('The upload failed')
  }

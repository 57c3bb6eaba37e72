import type { Send } from './call.js'
import { isRedirect } from './replies.js'

/** Resolves with the headers. The body follows as it comes, since a reply may be streamed. */
function toResponse(request: XMLHttpRequest, progress: () => void): Promise<Response | undefined> {
  return new Promise((resolve) => {
    let passed = 0
    const body = new ReadableStream({
      start(stream) {
        request.onprogress = request.onloadend = ({ type }) => {
          progress()
          stream.enqueue(new TextEncoder().encode(request.responseText.slice(passed)))
          passed = request.responseText.length
          if (type === 'loadend') stream.close()
        }
      },
      cancel() {
        request.onprogress = request.onloadend = null
        request.abort()
      },
    })
    request.onreadystatechange = () => {
      const { status } = request
      if (request.readyState < request.HEADERS_RECEIVED) return
      request.onreadystatechange = null
      const headers = { 'content-type': request.getResponseHeader('content-type') ?? '' }
      resolve(status ? new Response([204, 205, 304].includes(status) ? null : body, { status, headers }) : undefined)
    }
  })
}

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

import { isRedirect } from '../http-transport.js'
import type { Send } from '../transport.js'
import { showProgress } from './status.js'

/** Sends files by `XMLHttpRequest`, since `fetch` tells nothing of an upload's progress. */
export const uploadFor =
  (id: string): Send =>
  async (url, init, progress) => {
    if (!(init.body instanceof FormData)) return fetch(url, init)
    const request = new XMLHttpRequest()
    request.open('POST', url)
    request.withCredentials = init.credentials === 'include'
    for (const [name, value] of new Headers(init.headers)) request.setRequestHeader(name, value)
    init.signal?.addEventListener('abort', () => request.abort())
    request.onprogress = progress
    request.upload.onprogress = ({ loaded, total }) => {
      progress()
      showProgress(id, loaded / total || 0)
    }
    await new Promise((resolve) => {
      request.onloadend = resolve
      request.send(init.body as FormData)
    })
    showProgress(id, 1)
    if (request.status && request.responseURL === url) return new Response(request.response, { status: request.status })

    // It failed, or it followed a redirect, which may look the same. A HEAD request tells which, and runs no action.
    const probe = await fetch(url, { ...init, method: 'HEAD', body: null })
    if (isRedirect(probe)) return probe
    throw new Error('The upload failed')
  }

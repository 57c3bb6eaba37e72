import { KEY_FIELD, type SubmitKey } from '../../hub-protocol/submit-key.js'

export type Interceptor = (request: Request, passOn: () => Promise<Response>) => Response | Promise<Response>

/** The key is the first field, in either kind of form. */
async function keyOf(request: Request): Promise<SubmitKey | undefined> {
  if (!new URL(request.url).searchParams.has('hub-reply') || request.method !== 'POST') return
  const text = await request.clone().text()
  const json = text.startsWith(`${KEY_FIELD}=`)
    ? new URLSearchParams(text).get(KEY_FIELD)
    : new RegExp(`name="${KEY_FIELD}"\\s+(.*)`).exec(text)?.[1]
  return json ? JSON.parse(json) : undefined
}

/** Hands each interceptor one request, and then the hub's own retries of it. */
export class Interceptors {
  readonly #waiting: Interceptor[] = []
  readonly #byKey = new Map<string, Interceptor>()

  add(interceptor: Interceptor): void {
    this.#waiting.push(interceptor)
  }

  async answer(request: Request, passOn: () => Promise<Response>): Promise<Response> {
    if (!this.#waiting.length && !this.#byKey.size) return passOn()
    const submit = await keyOf(request)
    const interceptor = submit?.try ? this.#byKey.get(submit.key) : this.#waiting.shift()
    if (submit && interceptor) this.#byKey.set(submit.key, interceptor)
    else if (submit) this.#byKey.delete(submit.key)
    const response = await interceptor?.(request.clone(), passOn)
    if (!response) return passOn()
    // A test may give the same response for every try.
    return response.type === 'error' || !submit ? response : response.clone()
  }
}

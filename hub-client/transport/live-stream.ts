import { LIVE_BEAT_MS, type LiveEvent, type Subscription } from '../../hub-protocol/live.js'
import { encodeControl } from '../../hub-protocol/request.js'
import { hubError } from '../support/errors.js'
import type { MarkupRequest } from './call.js'
import type { Authorize } from './http-transport.js'
import { askForMarkup, type MarkupWishes } from './markup.js'
import { BodyReader, failOn, isRedirect } from './replies.js'
import { Watchdog } from './watchdog.js'

/** One request for the events of some topics. */
export class LiveStream {
  /** When the server last gave a sign of life. Unlike a timer, the clock goes on while the machine sleeps. */
  heardAt: number = Date.now()
  readonly #watchdog = new Watchdog(2.5 * LIVE_BEAT_MS)

  /** Resolves when the server ends the stream, and rejects with a `HubError` if it breaks. */
  async read(
    pageUrl: string,
    subscriptions: Subscription[],
    authorize: Authorize | undefined,
    onEvent: (event: LiveEvent) => void,
  ): Promise<void> {
    const watchdog = this.#watchdog
    const send = authorize?.({ watchdog }) ?? ((url, init) => fetch(url, init))
    const init: RequestInit = {
      method: 'POST',
      body: JSON.stringify(subscriptions),
      signal: watchdog.signal,
      redirect: 'manual',
    }
    watchdog.progress()
    try {
      const response = await send(`${pageUrl}?${encodeControl({ do: 'live' })}`, init, () => {}).catch(() =>
        failOn(watchdog),
      )
      const status = isRedirect(response) ? 401 : response.status
      if (!response.headers.get('content-type')?.includes('event-stream'))
        throw hubError('http', `The portal answered with HTTP ${status}`, status)
      const body = new BodyReader(response)
      while (await body.readMore(watchdog)) {
        this.heardAt = Date.now()
        const parts = body.text.split('\n\n')
        body.text = parts.pop() ?? ''
        for (const part of parts) if (part.startsWith('data: ')) onEvent(JSON.parse(part.slice('data: '.length)))
      }
    } finally {
      this.close()
    }
  }

  close(): void {
    this.#watchdog.stop(hubError('aborted', 'The stream is no longer needed'))
  }
}

/** A refresh that the user hasn't asked for. `tell` are the windows that need no markup, and `seen` the version that it must include. */
export function askQuietly(wishes: MarkupWishes, tell: string[], seen: string | undefined): MarkupRequest {
  const request = askForMarkup(wishes)
  return {
    ...request,
    control: { ...request.control, stream: undefined, quiet: '1', tell: tell.join() || undefined, seen },
  }
}

import { BEAT_MS } from '../../hub-protocol/messages.js'
import type { ClientWatch } from '../container/request/client-watch.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { toBytes } from '../support/text.js'

/** With JavaScript off nothing moves the late windows, so this mark makes the styles hide the places kept for them. */
const ALL_ARRIVED = '<template class="portal-complete"></template>'

interface Parts {
  first: string
  /** None of them may reject. */
  late: readonly Promise<string>[]
  last?: string
  /** Is sent again and again during the wait. */
  beat?: string
}

/** Sends `first` at once, each late part as soon as it is ready, and then `last`. */
export function streamParts({ first, late, last, beat }: Parts, client: ClientWatch): ReadableStream<Uint8Array> {
  let isOpen = true
  let beating: ReturnType<typeof setInterval> | undefined
  return new ReadableStream({
    start(controller) {
      const send = (text: string | undefined): void => {
        if (isOpen && text) controller.enqueue(toBytes(text))
      }
      send(first)
      if (beat) beating = setInterval(send, BEAT_MS, beat)
      Promise.all(late.map((part) => part.then(send))).then(() => {
        clearInterval(beating)
        send(last)
        if (isOpen) controller.close()
      })
    },
    cancel() {
      isOpen = false
      clearInterval(beating)
      client.leave()
    },
  })
}

/** Sends the document at once, but for its end, and each slow window as soon as it is ready. */
export function streamWithLateWindows(
  request: PortalRequest,
  document: string,
  late: readonly Promise<string>[],
): ReadableStream<Uint8Array> {
  const end = [...document.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? document.length
  const parts = late.map(async (frame) => `<div class="portal-late">${await frame}</div>`)
  return streamParts(
    { first: document.slice(0, end), late: parts, last: ALL_ARRIVED + document.slice(end), beat: '<!---->' },
    request.client,
  )
}

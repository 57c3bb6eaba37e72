import type { PortalRequest } from '../container/request/portal-request.js'
import { toBytes } from '../support/text.js'

/** With JavaScript off nothing moves the late windows, so this mark makes the styles hide the places kept for them. */
const ALL_ARRIVED = '<template class="portal-complete"></template>'

/** Sends the document at once, but for its end, and each slow window as soon as it is ready. */
export function streamWithLateWindows(
  request: PortalRequest,
  document: string,
  late: readonly Promise<string>[],
): ReadableStream<Uint8Array> {
  const end = [...document.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? document.length
  let isOpen = true
  return new ReadableStream({
    start(controller) {
      const send = (text: string): void => {
        if (isOpen) controller.enqueue(toBytes(text))
      }
      send(document.slice(0, end))
      Promise.all(late.map(async (frame) => send(`<div class="portal-late">${await frame}</div>`))).then(() => {
        send(ALL_ARRIVED + document.slice(end))
        if (isOpen) controller.close()
      })
    },
    cancel() {
      isOpen = false
      request.client.leave()
    },
  })
}

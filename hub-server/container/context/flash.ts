import { assert, toText } from '../../../hub-protocol/checks.js'
import type { FlashLevel, FlashMessage } from '../../../hub-protocol/messages.js'
import { fingerprint } from '../../support/text.js'
import { groupOf } from '../records/entries.js'
import { findPlace, toInnerPath } from '../request/page-address.js'
import { type PortalRequest, willBeSeen } from '../request/portal-request.js'

const LEVELS: readonly FlashLevel[] = ['info', 'success', 'warning', 'error']
const LONGEST_TEXT = 2000
/** Of one action, and of the actions whose messages wait in one session. */
export const MOST_MESSAGES = 20
/** A message that nobody came for must not turn up long after its action. */
const WAITS_MS = 10 * 60_000
const ENTRY_START = '["flash",'

interface Waiting {
  messages: FlashMessage[]
  /** The page that will show them, so that no other tab does. Without it, the next page will. */
  path?: string
  until: number
}

export function toMessage(window: string, text: string, level: FlashLevel = 'info'): FlashMessage {
  assert(LEVELS.includes(level), `A message's level must be one of ${LEVELS.join(', ')}`)
  const whole = toText(text, 'A message')
  // It may quote what the user typed, and must not fail their action.
  return {
    text: whole.length > LONGEST_TEXT ? `${whole.slice(0, LONGEST_TEXT).toWellFormed()}…` : whole,
    level,
    window,
  }
}

const entriesOf = ({ session }: PortalRequest): [name: string, waiting: Waiting][] =>
  [...session.entries].filter(([name]) => name.startsWith(ENTRY_START)).map(([name, text]) => [name, JSON.parse(text)])

/** The path of the page that a redirect leads to, if the user will get that page. */
function pathOfRedirect({ exchange, user }: PortalRequest, redirect: string): string | undefined {
  const [url, root] = [exchange.absolute(redirect), exchange.absolute(`${exchange.portalUrl}/`)]
  const place = url.startsWith(root) ? findPlace(exchange, url.slice(root.length - 1)) : undefined
  if (place && exchange.site.mayOpen(place.page, user)) return toInnerPath(place.segments)
}

/** Keeps messages in the session until a page shows them. Leaving the same ones again adds nothing. */
export function leaveMessages(request: PortalRequest, messages: FlashMessage[] = [], redirect?: string): void {
  if (!messages.length) return
  const here = toInnerPath(request.exchange.segments)
  const mayStay = request.exchange.site.mayOpen(request.page.definition, request.user)
  const path = redirect === undefined ? (mayStay ? here : undefined) : pathOfRedirect(request, redirect)
  const waiting: Waiting = {
    messages: path === here ? messages : messages.map(({ text, level }) => ({ text, level })),
    path,
    until: Date.now() + WAITS_MS,
  }
  const oldest = entriesOf(request)
    .sort(([, a], [, b]) => b.until - a.until)
    .slice(MOST_MESSAGES - 1)
  const name = groupOf('flash', fingerprint(JSON.stringify([messages, path])))
  request.session.change(new Map([...oldest.map(([old]) => [old, null] as const), [name, JSON.stringify(waiting)]]))
}

/** The messages that wait for this page. One whose window the page doesn't have is for the page. */
export function takeMessages(request: PortalRequest): FlashMessage[] {
  if (!request.session.hasEntryStarting(ENTRY_START)) return []
  const here = toInnerPath(request.exchange.segments)
  const isOver = ({ until }: Waiting): boolean => until < Date.now()
  const due = entriesOf(request).filter(([, waiting]) => isOver(waiting) || (waiting.path ?? here) === here)
  if (due.length && willBeSeen(request)) for (const [name] of due) request.session.spend(name)
  return due
    .sort(([, a], [, b]) => a.until - b.until)
    .flatMap(([, waiting]) => (isOver(waiting) ? [] : waiting.messages))
    .map((message) => (request.page.windows.has(message.window ?? '') ? message : { ...message, window: undefined }))
}

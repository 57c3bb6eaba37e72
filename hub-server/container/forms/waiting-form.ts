import type { InvalidForm } from '../../../hub-protocol/messages.js'
import { toBytes } from '../../support/text.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { groupOf } from '../records/entries.js'
import { type PortalRequest, willBeSeen } from '../request/portal-request.js'

/** A validator's message may quote the whole input. */
const LONGEST_MESSAGE = 1000

/** Cuts a form down to the session's limit, since anyone can send one. Errors go first, then the shorter values. */
export function fitInto(limit: number, { errors, itemErrors, values }: InvalidForm): InvalidForm {
  let room = limit
  const fitting = <T>(entries: [string, T][]): Record<string, T> => {
    const sized = entries.map((entry) => ({ entry, size: toBytes(JSON.stringify(entry)).length }))
    const kept = new Set<[string, T]>()
    for (const { entry, size } of sized.sort((a, b) => a.size - b.size)) {
      if (size > room) break
      room -= size
      kept.add(entry)
    }
    return Object.fromEntries(entries.filter((entry) => kept.has(entry)))
  }
  const shorten = (messages: string[]): string[] => [...new Set(messages.map((each) => each.slice(0, LONGEST_MESSAGE)))]
  const fitErrors = (byName: InvalidForm['errors']): InvalidForm['errors'] =>
    fitting(Object.entries(byName).map(([name, messages]) => [name, shorten(messages)]))
  return {
    errors: fitErrors(errors),
    values: fitting(Object.entries(values)),
    itemErrors: itemErrors && fitErrors(itemErrors),
  }
}

/** A window has one entry, however many addresses its page has. */
const entryOf = (request: PortalRequest, window: PortletWindow): string =>
  groupOf('form', request.page.id, window.portlet.name, window.id)

export const hasWaitingForms = ({ session }: PortalRequest): boolean => session.hasEntryStarting('["form",')

/** The form that waits in the session at this address: one for order 1 must not turn up in order 2. */
export function findWaitingForm(request: PortalRequest, window: PortletWindow): InvalidForm | undefined {
  const text = request.session.entries.size ? request.session.entries.get(entryOf(request, window)) : undefined
  if (text === undefined) return
  const { path, ...form } = JSON.parse(text)
  if (JSON.stringify(path) === JSON.stringify(Object.values(request.pathParameters))) return form
}

/** Leaves the form in the session, or clears what an earlier action left. */
export function leaveForm(request: PortalRequest, window: PortletWindow, form: InvalidForm | undefined): void {
  if (!form && !findWaitingForm(request, window)) return
  const text = form ? JSON.stringify({ path: Object.values(request.pathParameters), ...form }) : null
  request.session.change(new Map([[entryOf(request, window), text]]))
}

/** Comes after a render that has shown the form, since it is for one render only. */
export function spendForm(request: PortalRequest, window: PortletWindow): void {
  if (willBeSeen(request) && findWaitingForm(request, window)) request.session.spend(entryOf(request, window))
}

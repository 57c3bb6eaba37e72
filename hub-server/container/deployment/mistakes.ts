import { oncePer } from '../../support/collections.js'
import { quote } from '../../support/http-error.js'
import { findHandler, type Portlet } from './portlet.js'
import type { PortletWindow } from './visible-page.js'

/** A name in a warning may come from a request, so a portlet's log must not grow without end. */
const MOST_WARNINGS = 50

const warningsOf = oncePer((_: Portlet) => new Set<string>())

/** Tells the developer of a mistake that lets the page be served, once for each version of the portlet. */
export function warnOnce({ portlet }: PortletWindow, mistake: string): void {
  const given = warningsOf(portlet)
  if (given.has(mistake) || given.size >= MOST_WARNINGS) return
  given.add(mistake)
  portlet.application.context.logger.warn(`portlet-hub: Portlet "${portlet.name}" ${mistake}`)
}

/** An action's URL may have no name, since a field of its form can give one. */
export function warnOfMissingHandler(window: PortletWindow, kind: 'action' | 'resource', name?: string | null): void {
  const handlers = window.portlet.definition[kind]
  if (findHandler<unknown>(handlers, name ?? undefined) || (handlers && kind === 'action' && name == null)) return
  const names = Object.keys(handlers ?? {}).map(quote)
  const fix = names.length
    ? `Use one of ${names.join(', ')}, or add it to the portlet's "${kind}".`
    : `Give the portlet a function "${kind}".`
  warnOnce(window, `makes a URL for the ${kind} ${quote(name ?? 'default')}, which it doesn't have. ${fix}`)
}

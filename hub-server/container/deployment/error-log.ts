import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import type { ErrorSource } from '../../definitions/portal.js'
import { redact } from '../../support/redaction.js'

const MOST_CAUSES = 5

/** A validator's or a driver's error has the user's input among its properties, which the console would print. */
function withoutData(error: unknown, typed: PortletParameters | undefined, depth = 0): unknown {
  if (!(error instanceof Error))
    return typeof error === 'object' && error ? `an object with the keys ${Object.keys(error).join(', ')}` : error
  const { message, stack } = redact(error, typed)
  const { cause, code, errors } = error as AggregateError & { code?: unknown }
  const inner = (each: unknown): unknown => (depth < MOST_CAUSES ? withoutData(each, typed, depth + 1) : '…')
  const options = cause === undefined ? undefined : { cause: inner(cause) }
  const copy =
    error instanceof AggregateError
      ? new AggregateError(errors.map(inner), message, options)
      : new Error(message, options)
  return Object.assign(copy, { stack }, typeof code === 'string' && { code })
}

/** The default of `onError`. The query is left out, since it holds what users have typed. */
export function logError(
  error: unknown,
  { phase, windowId, portletName, userId, request }: ErrorSource,
  typed?: PortletParameters,
): void {
  const heading = [
    `${new Date().toISOString()} portlet-hub: ${[phase, windowId ?? portletName].filter(Boolean).join(' of ')} failed`,
    request && `at ${request.method} ${new URL(request.url).pathname}`,
    userId !== undefined && `for user ${JSON.stringify(userId)}`,
  ]
    .filter(Boolean)
    .join(' ')
  // Without the format, a percent sign in the path would swallow the error.
  try {
    console.error('%s:', heading, withoutData(error, typed))
  } catch {
    console.error('%s:', heading, "it threw a value that can't be printed")
  }
}

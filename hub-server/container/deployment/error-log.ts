import type { ErrorSource } from '../../definitions/portal.js'

const MOST_CAUSES = 5

/** A validator's or a driver's error has the user's input among its properties, which the console would print. */
function withoutData(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error))
    return typeof error === 'object' && error ? Object.prototype.toString.call(error) : error
  const { message, stack, cause, code, errors } = error as AggregateError & { code?: unknown }
  const inner = (each: unknown): unknown => (depth < MOST_CAUSES ? withoutData(each, depth + 1) : '…')
  const options = cause === undefined ? undefined : { cause: inner(cause) }
  const copy =
    error instanceof AggregateError
      ? new AggregateError(errors.map(inner), message, options)
      : new Error(message, options)
  return Object.assign(copy, { stack }, typeof code === 'string' && { code })
}

/** The default of `onError`. The query is left out, since it holds what users have typed. */
export function logError(error: unknown, { phase, windowId, portletName, userId, request }: ErrorSource): void {
  const heading = [
    `${new Date().toISOString()} portlet-hub: ${[phase, windowId ?? portletName].filter(Boolean).join(' of ')} failed`,
    request && `at ${request.method} ${new URL(request.url).pathname}`,
    userId !== undefined && `for user ${JSON.stringify(userId)}`,
  ]
    .filter(Boolean)
    .join(' ')
  // Without the format, a percent sign in the path would swallow the error.
  try {
    console.error('%s:', heading, withoutData(error))
  } catch {
    console.error('%s:', heading, "it threw a value that can't be printed")
  }
}

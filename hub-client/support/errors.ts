import type { HubErrorCode, Reply } from '../../hub-protocol/messages.js'
import type { HubError } from './types.js'

export const namedError = (name: string, message: string): Error => Object.assign(new Error(message), { name })

export const hubError = (code: HubErrorCode, message: string, status?: number): HubError =>
  Object.assign(status === 414 ? new RangeError(message) : new Error(message), { code, status })

/** The error that a reply holds. */
export const toError = ({ code, message, status, reason }: NonNullable<Reply['error']>): HubError =>
  Object.assign(hubError(code, message, status), { reason })

export const ignore = (): void => {}

/** Runs a client's function, so that a fault in it is reported and stops nothing else. */
export function guarded<Args extends unknown[]>(listener: (...args: Args) => unknown, ...args: Args): void {
  try {
    listener(...args)
  } catch (error) {
    ;(globalThis.reportError ?? console.error)(error)
  }
}

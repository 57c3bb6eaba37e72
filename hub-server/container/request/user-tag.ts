import { oncePer } from '../../support/collections.js'
import { fingerprint, randomId } from '../../support/text.js'
import type { Runtime } from '../deployment/runtime.js'
import type { Caller } from './portal-request.js'

/** Stands for the user in URLs, so that a form runs for no one else. It is no secret. A visitor has none. */
export const userTagOf = ({ user }: Pick<Caller, 'user'>): string | undefined => user && `u${fingerprint(user.id)}`

export const isUserTag = (text: string | undefined): text is string => !!text?.startsWith('u')

/** Holds the tag's place in markup that a public cache shares, until that is sent to someone. */
export const tagPlaceholderOf = oncePer((_: Runtime) => `x${randomId().slice(0, 16)}`)

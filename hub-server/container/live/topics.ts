import { assert, isString } from '../../../hub-protocol/checks.js'
import { digestOf } from '../../support/digest.js'

/** In place of a scope: the broadcast is for all of them. As a whole key: everything may have changed. */
export const ALL = '*'

/** A browser and a broker get a topic as a digest, so its name may be of any length and hold anything. */
export function toTopic(name: unknown): string {
  assert(isString(name) && name, 'A topic must be a string that is not empty')
  return digestOf('topic', name).slice(0, 16)
}

/** No portlet can name it. */
export const logoutTopic = (userId: string): string => digestOf('logout', userId).slice(0, 16)

export const toRealm = (scope: string): string => scope && digestOf(scope).slice(0, 12)

/** A topic within a scope. */
export const toKey = (realm: string, topic: string): string => `${realm}:${topic}`

export const topicOf = (key: string): string => key.slice(key.indexOf(':') + 1)

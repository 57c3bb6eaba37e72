import type { Channel } from '../../definitions/broker.js'
import { randomId } from '../../support/text.js'

const newEpoch = (): string => randomId().slice(0, 12)

/** The default, for one process. */
export function localChannel(): Channel {
  // workerd gives no random numbers before its first request.
  const clock = { epoch: '', secret: '', count: 0 }
  const start = (): typeof clock =>
    clock.epoch ? clock : Object.assign(clock, { epoch: newEpoch(), secret: randomId() })
  let listener: ((message: string) => void) | undefined
  return {
    readClock: async () => ({ ...start() }),
    startEpoch: async () => Object.assign(start(), { epoch: newEpoch() }),
    async publish(text) {
      const version = `${start().epoch}.${++clock.count}`
      listener?.(`${version} ${text}`)
      return version
    },
    async listen(onMessage) {
      listener = onMessage
      return () => {}
    },
  }
}

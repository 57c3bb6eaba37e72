import type { Channel } from '../../definitions/broker.js'
import { randomId } from '../../support/text.js'

const newEpoch = (): string => randomId().slice(0, 12)

/** The default, for one process. */
export function localChannel(): Channel {
  const clock = { epoch: newEpoch(), secret: randomId(), count: 0 }
  let listener: ((message: string) => void) | undefined
  return {
    readClock: async () => ({ ...clock }),
    startEpoch: async () => Object.assign(clock, { epoch: newEpoch() }),
    async publish(text) {
      const version = `${clock.epoch}.${++clock.count}`
      listener?.(`${version} ${text}`)
      return version
    },
    async listen(onMessage) {
      listener = onMessage
      return () => {}
    },
  }
}

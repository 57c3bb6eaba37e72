import type { Broker, BrokerClock } from '../../definitions/broker.js'
import { within } from '../../support/awaitable.js'
import { randomId } from '../../support/text.js'

interface RedisSubscriber {
  on(event: 'error' | 'ready', listener: () => void): unknown
  connect(): Promise<unknown>
  subscribe(channel: string, listener: (message: string) => void): Promise<unknown>
  destroy(): unknown
}

/** What the broker needs of a client of node-redis (the npm package `redis`). */
interface RedisClient {
  readonly isReady?: boolean
  sendCommand(command: string[]): Promise<unknown>
  duplicate(): RedisSubscriber
}

const ANSWER_WAIT_MS = 5000

// A script is one step, so the messages go out in the order of their counts. After a restart or a failover the count may be
// an earlier one, so the epoch depends on the run of Redis.
const START = `
  if redis.call('EXISTS', KEYS[1]) == 0 then redis.call('HSET', KEYS[1], 'epoch', ARGV[1], 'secret', ARGV[2], 'count', 0) end
  local run = string.match(tostring(redis.pcall('INFO', 'server')), 'run_id:(%w+)') or ''
  local epoch = string.sub(redis.sha1hex(redis.call('HGET', KEYS[1], 'epoch') .. run), 1, 12)`
const READ = `${START}
  return epoch .. ' ' .. table.concat(redis.call('HMGET', KEYS[1], 'secret', 'count'), ' ')`
const RENEW = `${START}
  return redis.call('HSET', KEYS[1], 'epoch', ARGV[1])`
const PUBLISH = `${START}
  local version = epoch .. '.' .. string.format('%d', redis.call('HINCRBY', KEYS[1], 'count', 1))
  redis.call('PUBLISH', KEYS[1], version .. ' ' .. ARGV[3])
  return version`

/** The client holds a command back for as long as it has no connection. */
const inTime = <T>(answer: Promise<T>): Promise<T> =>
  within(ANSWER_WAIT_MS, answer, () => {
    throw new Error(`Redis didn't answer within ${ANSWER_WAIT_MS / 1000} seconds.`)
  })

/**
 * Carries broadcasts between servers through Redis. `name` is its key and its channel, so give each site that shares one
 * Redis its own. The client stays yours. The broker opens one more connection, which `portal.close()` ends.
 *
 * @example
 * const client = await createClient({ url }).on('error', console.error).connect()
 * const portal = createPortal({ pages, broker: redisBroker(client) })
 */
export function redisBroker(client: RedisClient, { name = 'portlet-hub:broadcasts' }: { name?: string } = {}): Broker {
  if (typeof client?.sendCommand !== 'function' || typeof client.duplicate !== 'function')
    throw new TypeError(
      "redisBroker takes a client of the package 'redis', such as await createClient({ url }).connect().",
    )

  async function run(script: string, text = ''): Promise<string> {
    if (client.isReady === false) throw new Error('The Redis client has no connection.')
    return String(await inTime(client.sendCommand(['EVAL', script, '1', name, randomId(), randomId(), text])))
  }

  return {
    name: 'Redis',
    channel: {
      async readClock() {
        const [epoch, secret, count] = (await run(READ)).split(' ')
        return { epoch, secret, count: Number(count) } as BrokerClock
      },
      startEpoch: () => run(RENEW),
      publish: (text) => run(PUBLISH, text),
      async listen(onMessage, onChange) {
        const subscriber = client.duplicate()
        // It connects again by itself.
        subscriber.on('error', onChange)
        try {
          await inTime(subscriber.connect().then(() => subscriber.subscribe(name, onMessage)))
        } catch (error) {
          subscriber.destroy()
          throw error
        }
        subscriber.on('ready', onChange)
        return () => subscriber.destroy()
      },
    },
  }
}

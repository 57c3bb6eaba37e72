import { expect, onTestFinished } from 'vitest'
import { isBehind, type WindowLive } from '../../../hub-protocol/live.js'
import type { Channel } from '../../../hub-server/definitions/broker.js'
import type { Visitor } from '../../support/visitor.js'

/** Loads a page, and gives what it says of one live window. */
export async function liveOf(who: Visitor, url = '/', id = 'a'): Promise<WindowLive> {
  const description = /id="portlet-hub-page"[^>]*>(.*?)<\/script>/s.exec(await who.text(url))![1]!
  return new Map<string, WindowLive>(JSON.parse(description).live?.windows).get(id)!
}

export const connect = (who: Visitor, subscriptions: unknown): Promise<Response> =>
  who.fetch('/?hub-do=live', { method: 'POST', body: JSON.stringify(subscriptions) })

/** Listens for one window as a browser does, and resolves after the first event. */
export async function listenFor(who: Visitor, live: WindowLive) {
  const reader = (await connect(who, [live])).body!.pipeThrough(new TextDecoderStream()).getReader()
  const stream = {
    events: [] as any[],
    isOver: false,
    close: () => reader.cancel().catch(() => {}),
    /** The events that would make the browser refresh the window. */
    get news() {
      return this.events.filter(({ at }) => at && isBehind(live.at, at))
    },
  }
  onTestFinished(stream.close)
  ;(async () => {
    for (let part = await reader.read(); !part.done; part = await reader.read())
      stream.events.push(...[...part.value.matchAll(/^data: (.*)$/gm)].map(([, json]) => JSON.parse(json!)))
  })()
    .catch(() => {})
    .then(() => {
      stream.isOver = true
    })
  await expect.poll(() => stream.events.length).toBeGreaterThan(0)
  return stream
}

/** A broker for several portals, whose faults the test switches on. */
export function createFaultyBroker() {
  const listeners = new Set<(message: string) => void>()
  const state = { isDown: false, losesMessages: false, clock: { epoch: 'one', secret: 'secret', count: 0 }, calls: 0 }
  const reach = () => {
    state.calls++
    if (state.isDown) throw new Error('No connection')
  }
  const channel: Channel = {
    async readClock() {
      reach()
      return { ...state.clock }
    },
    startEpoch: async () => Object.assign(state.clock, { epoch: `${state.clock.epoch}x` }),
    async publish(text) {
      reach()
      const version = `${state.clock.epoch}.${++state.clock.count}`
      if (!state.losesMessages) for (const listener of listeners) listener(`${version} ${text}`)
      return version
    },
    async listen(onMessage) {
      reach()
      listeners.add(onMessage)
      return () => listeners.delete(onMessage)
    },
  }
  return Object.assign(state, { name: 'faulty', channel })
}

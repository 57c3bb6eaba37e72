import { afterAll, beforeAll, beforeEach } from 'vitest'
import { type Listening, listen } from './listen.js'

export interface Tripwire {
  origin: string
  port: number
  connections: number
}

/**
 * Puts happy-dom's document on the origin of a loopback server that counts its connections. A request that escapes
 * the testing kit then lands there, and not on whatever listens at happy-dom's default address.
 */
export function useTripwire(): Tripwire {
  const tripwire: Tripwire = { origin: '', port: 0, connections: 0 }
  let listening: Listening
  beforeAll(async () => {
    // Node's adapter would put its own classes in the place of happy-dom's.
    const globals = ['Request', 'Response'].map(
      (name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)!] as const,
    )
    listening = await listen({ fetch: () => new Response('The tripwire') })
    for (const [name, descriptor] of globals) Object.defineProperty(globalThis, name, descriptor)
    listening.server.on('connection', () => tripwire.connections++)
    Object.assign(tripwire, { origin: listening.origin, port: listening.port })
  })
  beforeEach(() => (globalThis as any).happyDOM.setURL(tripwire.origin))
  afterAll(() => listening.close())
  return tripwire
}

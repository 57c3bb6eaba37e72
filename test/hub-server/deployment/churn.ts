// Replaces a portlet 200 times under load, and prints what failed and which versions are still held. Needs --expose-gc.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { createPortal, definePortlet, type PortletDefinition } from 'portlet-hub/server'

const failures: string[] = []
const versions: WeakRef<object>[] = []
const madeForOneRequest: WeakRef<object>[] = []
const served = new Set<number>()
let destroyed = 0

function version(number: number): PortletDefinition {
  const own = { isUp: false }
  versions.push(new WeakRef(own))
  const work = async (): Promise<string> => {
    await nextTurn()
    if (!own.isUp) throw new Error(`Version ${number} ran outside its life`)
    served.add(number)
    return 'working'
  }
  return definePortlet({
    name: 'app',
    cache: { seconds: -1, scope: 'public' },
    init() {
      own.isUp = true
    },
    destroy() {
      own.isUp = false
      destroyed++
    },
    render: work,
    action: (c) => work().then(() => c.publish('done')),
    events: { done: work },
    resource: async () => new Response(await work()),
  })
}

function dashboard() {
  const passing = definePortlet({ name: 'passing', render: async () => 'passing' })
  madeForOneRequest.push(new WeakRef(passing))
  return { app: 'app', passing }
}

const portal = createPortal({
  portlets: [version(0)],
  pages: [
    { path: '/', windows: { app: 'app' } },
    { path: '/dashboard', windows: dashboard },
  ],
  onError: (error) => failures.push(String(error)),
})

let isLoading = true
async function load(path: string, method = 'GET'): Promise<void> {
  while (isLoading) {
    const response = await portal.app.request(path, { method })
    const text = await response.text()
    if (method === 'POST' ? response.status !== 303 : !text.includes('working'))
      failures.push(`${path}: ${response.status}`)
    await nextTurn()
  }
}
const clients = ['/', '/dashboard', '/?hub-do=resource&hub-window=app'].flatMap((path) => [load(path), load(path)])
clients.push(load('/?hub-do=action&hub-window=app', 'POST'))

for (let number = 1; number <= 200; number++) {
  while (!served.has(number - 1) && !failures.length) await nextTurn()
  await portal.deploy({ portlets: [version(number)] })
}
isLoading = false
await Promise.all(clients)

for (let round = 0; round < 3; round++) {
  await nextTurn()
  globalThis.gc!()
}
const held = (references: WeakRef<object>[]) => references.flatMap((each, index) => (each.deref() ? [index] : []))
console.log(JSON.stringify({ failures, destroyed, held: held(versions), passingHeld: held(madeForOneRequest) }))
await portal.close()

// Goes ten times past each default limit, in a process with little memory, and prints what came of it.
import { type ActionContext, createPortal } from 'portlet-hub/server'
import { BODIES, countedBody } from './counted-body.js'

const errors: string[] = []
let delivered = 0
const TOO_MUCH = 'x'.repeat(10 * 256 * 1024)
const action = {
  default() {},
  url: (c: ActionContext) => c.state.setValue('n', 'x'.repeat(80_000)),
  events: (c: ActionContext) => Array.from({ length: 10_000 }, () => c.publish('e', new Uint8Array(1024))),
  session: (c: ActionContext) => c.session.set('n', TOO_MUCH),
  async preferences(c: ActionContext) {
    c.preferences.setValue('n', TOO_MUCH)
    await c.preferences.store()
  },
  time: ({ signal }: ActionContext) =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, 10 * HANDLER_MS)
      signal.addEventListener('abort', () => clearTimeout(timer))
    }),
}
// The one limit that is lowered: its default would make the test wait for 20 s.
const HANDLER_MS = 1000
const portal = createPortal({
  pages: [{ path: '/', windows: { a: { name: 'a', render: () => 'a', action, events: { e: () => delivered++ } } } }],
  limits: { handlerMs: HANDLER_MS },
  onError: (error) => errors.push((error as Error).message),
})

const ACTION = '/?hub-window=a&hub-do=action'
const results: Record<string, unknown> = {}
const baseline = process.resourceUsage().maxRSS

for (const [name, [, shape]] of Object.entries(BODIES)) {
  const statuses = []
  for (const length of [undefined, 'true'] as const)
    statuses.push((await portal.app.request(ACTION, countedBody(shape(10), length).init)).status)
  results[name] = statuses
}
results.page = (await portal.app.request(`/?a.n=${'x'.repeat(80_000)}`)).status
for (const name of ['url', 'events', 'session', 'preferences', 'time']) {
  const { status } = await portal.app.request(`${ACTION}&hub-param.javax.portlet.action=${name}`, { method: 'POST' })
  results[name] = [status, ...errors.splice(0)]
}
results.afterwards = (await portal.app.request('/')).status
await portal.close()
console.log(JSON.stringify({ results, delivered, grownMb: (process.resourceUsage().maxRSS - baseline) / 1024 }))

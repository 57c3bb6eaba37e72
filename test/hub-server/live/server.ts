// A child process with a live window. Its data is a file, which outlasts the broker. It sends its origin when it listens.
import { appendFileSync, readFileSync } from 'node:fs'
import { html } from 'hono/html'
import { postgresBroker } from 'portlet-hub/postgres'
import { redisBroker } from 'portlet-hub/redis'
import { createPortal, definePortlet } from 'portlet-hub/server'
import postgres from 'postgres'
import { createClient } from 'redis'
import { listen } from '../../support/listen.js'

const [url, file] = process.argv.slice(2) as [string, string]
const broker = url.startsWith('redis')
  ? redisBroker(
      await createClient({ url })
        .on('error', () => {})
        .connect(),
    )
  : postgresBroker(postgres(url, { onnotice() {} }))

const a = definePortlet({
  name: 'a',
  refreshOn: ['count'],
  cache: { seconds: -1, scope: 'public' },
  render: () => html`<p id="count">${readFileSync(file).length}</p>`,
  action(c) {
    appendFileSync(file, 'x')
    c.broadcast('count')
  },
})

const portal = createPortal({ broker, onError() {}, pages: [{ path: '/', windows: { a } }] })
process.once('disconnect', () => process.exit())
process.send!((await listen(portal.app)).origin)

// A child process that serves a portal on the database whose address it gets. It sends its origin when it listens.
import { appendFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { html } from 'hono/html'
import Database from 'libsql'
import { postgresStore } from 'portlet-hub/postgres'
import { createPortal, definePortlet } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import postgres from 'postgres'
import * as v from 'valibot'
import { listen } from '../../support/listen.js'
import { hostHooks } from '../../support/visitor.js'

const address = process.argv[2]!
const store = address.startsWith('postgres://')
  ? postgresStore(postgres(address, { backoff: () => 0.05, onnotice() {} }))
  : sqliteStore(new Database(address))

const desk = definePortlet({
  name: 'desk',
  modes: ['config'],
  render: (c) => html`${c.form.getValue('email')} ${c.form.getError('email')}`,
  resource: ({ preferences, session }) =>
    Response.json({
      preferences: preferences.getMap(),
      session: Object.fromEntries(session.getNames().map((name) => [name, session.get(name)])),
    }),
  action: {
    async store({ parameters, preferences }) {
      for (const name of parameters.getNames())
        if (name !== 'javax.portlet.action') preferences.setValue(name, parameters.getValue(name, ''))
      await preferences.store()
    },
    count(c) {
      const name = c.parameters.getValue('name', 'count')
      c.session.set(name, (c.session.get<number>(name) ?? 0) + 1)
    },
    signUp: (c) => c.bind(v.object({ email: v.pipe(v.string(), v.email('is no address')) })),
    publish: (c) => c.publish('news'),
    login: (c) => c.login('ann', 'secret'),
    logout: (c) => c.logout(),
  },
})

const news = definePortlet({
  name: 'news',
  cache: { seconds: -1, scope: 'public' },
  render: () => crypto.randomUUID(),
  events: { news() {} },
})

/** For the model test. A run is noted in a file, which outlasts this process and the database. */
const list = definePortlet({
  name: 'list',
  render: () => '',
  resource: (c) => Response.json([...(c.session.get<string[]>('ids') ?? []), ...c.preferences.getValues('ids', [])]),
  action: {
    async add({ parameters, session, preferences }) {
      const id = parameters.getValue('id', '')
      appendFileSync(process.argv[3]!, `${id}\n`)
      const isPreference = !!parameters.getValue('isPreference')
      const ids = isPreference ? preferences.getValues('ids', []) : (session.get<string[]>('ids') ?? [])
      await sleep(Number(parameters.getValue('ms')))
      if (isPreference) preferences.setValues('ids', [...ids, id])
      else session.set('ids', [...ids, id])
      if (parameters.getValue('fails')) throw new Error('planned')
      await preferences.store()
    },
    clear({ session, preferences }) {
      session.set('ids', [])
      preferences.reset('ids')
      return preferences.store()
    },
  },
})

const portal = createPortal({
  ...hostHooks,
  store,
  onError() {},
  pages: [
    { path: '/', windows: { desk, news } },
    { path: '/list', windows: { list } },
  ],
})
process.once('disconnect', () => process.exit())
process.send!((await listen(portal.app)).origin)

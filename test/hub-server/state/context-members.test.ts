import * as v from 'valibot'
import { expect, test } from 'vitest'
import { ACTION, openServer } from '../actions/submits.js'

/** How to get a text from each member of a context that is not text already. A new one fails until it is listed. */
const USES: Record<string, (member: any) => unknown> = {
  application: ({ name }) => name,
  cache: ({ seconds }) => seconds,
  files: (files) => files.getNames(),
  form: (form) => form.errors,
  parameters: (parameters) => parameters.getNames(),
  preferences: (preferences) => preferences.getMap(),
  request: (request) => request.headers.get('cookie'),
  session: (session) => session.get('owner'),
  signal: ({ aborted }) => aborted,
  isUserInRole: (call) => call('staff'),
  message: (call) => call('key'),
  var: (variables) => variables.caller,
  pageUrl: (call) => call('/', { back: true }),
  backUrl: (call) => call('/'),
  readState: (call) => call(v.object({})),
  formFor: (call) => call(v.object({})).field('x').id,
  notFound: (call) => call.length,
  download: (call) => call.length,
  broadcast: (call) => call('topic'),
  fileUrl: (call) => call.length,
  upgrade: (call) => call.length,
  ...Object.fromEntries(
    ['renderUrl', 'actionUrl', 'renderForm'].map((name) => [name, (call: any) => call({ authenticated: true })]),
  ),
  resourceUrl: (call) => call(),
}

function membersOf(c: object): string[] {
  const names = new Set<string>()
  for (let each = c; each !== Object.prototype; each = Object.getPrototypeOf(each))
    for (const name of Object.getOwnPropertyNames(each)) names.add(name)
  return [...names].filter((name) => name !== 'constructor')
}

function show(c: any, name: string): string {
  const member = c[name]
  const isData =
    typeof member !== 'function' &&
    (typeof member !== 'object' || [Object, Array].includes(member?.constructor) || name === 'state')
  if (!isData && !USES[name]) throw new Error(`Say in USES how to use c.${name}`)
  return JSON.stringify([USES[name] ? USES[name](member) : member])
}

test.each(['render', 'resource'])(
  'no member of the context of %s lets a public cache show one user what another got',
  async (phase) => {
    async function shownToEach(handler: (c: any) => string, isCached: boolean) {
      const a = {
        cache: { seconds: isCached ? 60 : 0, scope: 'public' as const },
        modes: ['edit'],
        load: (c: any) => c.user?.id,
        modeRoles: { edit: ['staff'] },
        render: phase === 'render' ? handler : () => '',
        resource: (c: any) => new Response(handler(c)),
        async action(c: any) {
          c.session.set('owner', c.user?.id ?? 'visitor')
          c.preferences.setValue('owner', c.parameters.getValue('x'))
          await c.preferences.store()
        },
      }
      const { browser, errors } = openServer(
        { a },
        {
          nonce(c) {
            c.set('caller', c.req.header('cookie')?.match(/login=(\w+)/)?.[1])
            return c.get('caller')
          },
        },
      )
      const browsers = ['ann+staff', 'bob+staff', 'cy', undefined].map((login) => browser(login))
      for (const who of browsers) await who.post(ACTION, { x: who === browsers[2] ? 'own' : 'same' })
      const shown: unknown[] = []
      for (const who of [...browsers, ...browsers])
        shown.push(await (phase === 'render' ? who.window('/', 'a') : who.text('/?hub-window=a&hub-do=resource')))
      expect(errors).toEqual([])
      return shown.map((text) => String(text).replace(/session=\w+/, ''))
    }

    let names: string[] = []
    await shownToEach((c) => {
      names = membersOf(c)
      return ''
    }, false)
    expect(names).toEqual(expect.arrayContaining(['user', 'session', 'actionUrl', 'locale']))
    for (const name of names.filter((each) => each !== 'cache')) {
      const handler = (c: any) => show(c, name)
      expect(await shownToEach(handler, true), name).toEqual(await shownToEach(handler, false))
    }
  },
)

import { copyFileSync, readFileSync } from 'node:fs'
import { openPage } from 'portlet-hub/testing'
import postgres from 'postgres'
import { describe, expect, test } from 'vitest'
import { hasPostgres } from '../../support/postgres.js'
import { open, temporaryFile, usePostgres } from '../stores/databases.js'
import { FIXTURE_WINDOWS, openFixtureLab } from './fixture-portal.js'
import { stopClock } from './lab.js'

const fixture = (name: string): URL => new URL(`../../fixtures/0.1/${name}`, import.meta.url)
const read = (name: string): string => readFileSync(fixture(name), 'utf8')
const browsers = JSON.parse(read('browsers.json'))
const at = { url: '/desk/7' }

function opensDatabase(cookies: Record<'ann' | 'visitor', string>, copy: () => Promise<string>): void {
  async function openCopy() {
    const lab = openFixtureLab(open(await copy()).store)
    const wait = stopClock(Date.parse(browsers.writtenAt))
    const [ann, visitor] = [cookies.ann, cookies.visitor].map((header) => {
      const who = lab.browser()
      for (const cookie of header.split('; ')) who.cookies.set(...(cookie.split('=') as [string, string]))
      return who
    })
    return { lab, wait, ann: ann!, visitor: visitor! }
  }
  const below = { window: ['window'], config: ['config'], locked: ['config'] }
  const anns = { ...below, defaults: ['defaults'], top: ['ann'], empty: [], 'größe "😀"': ['a', '', '日本語\u0000'] }

  test('has every layer of preferences', async () => {
    const { lab, ann, visitor } = await openCopy()
    const all = { ...below, portlet: ['portlet'] }
    expect(await ann.preferences(at)).toEqual(anns)
    expect(await lab.browser('bob').preferences(at)).toEqual({ ...all, defaults: ['defaults'], top: ['defaults'] })
    expect(await lab.browser().preferences(at)).toEqual({ ...all, guest: ['guest'], top: ['guest'] })
    expect(await visitor.preferences(at)).toEqual({ ...all, guest: ['guest'], top: ['visitor'] })
  })

  test("has a user's session with both scopes", async () => {
    const { ann } = await openCopy()
    const id = ann.sessionId
    expect(await ann.session(undefined, at)).toEqual({ draft: { lines: [1, null, 'é'] } })
    expect(await ann.session('application', { ...at, window: 'b' })).toEqual({ cart: ['A1'] })
    expect(ann.sessionId).toBe(id)
  })

  test('has a refused form', async () => {
    const form = await (await openCopy()).visitor.render((c) => c.form, at)
    expect(form.errors).toEqual({ email: ['Not an address'] })
    expect([form.getValue('email'), form.getValues('tags')]).toEqual(['zoë@', ['a', 'b']])
  })

  test('takes writes years later, when its sessions have ended', async () => {
    const { ann, wait } = await openCopy()
    wait(1e8)
    await ann.store({ top: 'new' }, at)
    expect([await ann.preferences(at), await ann.session(undefined, at)]).toEqual([{ ...anns, top: ['new'] }, {}])
  })
}

describe('the SQLite database of release 0.1', () => {
  opensDatabase(browsers.sqlite, async () => {
    const file = temporaryFile()
    copyFileSync(fixture('portal.sqlite'), file)
    return file
  })
})

describe.skipIf(!hasPostgres)('the PostgreSQL database of release 0.1', () => {
  const server = usePostgres()
  opensDatabase(browsers.postgres, async () => {
    const address = await server().createDatabase()
    const sql = postgres(address, { max: 1 })
    await sql.unsafe(read('portal.sql')).finally(() => sql.end())
    return address
  })
})

describe('the SQLite database of release 0.2', () => {
  const { writtenAt, ...cookies } = JSON.parse(read('../0.2/browsers.json'))

  test.each([
    ['a session that has moved at a login', cookies.beforeLogin, { cart: ['A1'] }],
    ["a session that is hidden behind a visitor's", cookies.withoutLogin, { cart: ['A1'], seen: true }],
  ])('has preferences in a scope, and %s', async (_, cookie, session) => {
    const file = temporaryFile()
    copyFileSync(fixture('../0.2/portal.sqlite'), file)
    stopClock(Date.parse(writtenAt))
    const ann = openFixtureLab(open(file).store, 'north').browser('ann')
    ann.cookies.set(...(cookie.split('=') as [string, string]))
    expect(await ann.preferences(at)).toMatchObject({ config: ['north'], top: ['ann'] })
    expect(await ann.session(undefined, at)).toEqual(session)
  })
})

describe('the page URLs of release 0.1', () => {
  test.each<{ about: string; url: string; windows: Record<string, object> }>(JSON.parse(read('urls.json')))(
    '$about',
    async ({ url, windows }) => {
      const page = await openPage({ pages: [{ path: '/shop', windows: FIXTURE_WINDOWS }] }, { path: url })
      for (const id of Object.keys(FIXTURE_WINDOWS)) {
        const { parameters, portletMode, windowState } = page.state(id)
        const defaults = { parameters: {}, portletMode: 'view', windowState: 'normal' }
        expect({ parameters, portletMode, windowState }).toEqual({ ...defaults, ...windows[id] })
      }
    },
  )
})

import { copyFileSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { SESSION_COOKIE } from '../../support/visitor.js'
import { stopClock } from '../state/lab.js'
import { open, temporaryFile } from '../stores/databases.js'
import { columnsOf, edit } from './board.js'
import { openFixtureSite } from './fixture-site.js'

const fixture = (name: string): URL => new URL(`../../fixtures/0.2/${name}`, import.meta.url)
const { writtenAt, annSession, withWayBack } = JSON.parse(readFileSync(fixture('arranged.json'), 'utf8'))

function openCopy() {
  const file = temporaryFile()
  copyFileSync(fixture('arranged.sqlite'), file)
  stopClock(Date.parse(writtenAt))
  return openFixtureSite(open(file).store).visitor
}

test("release 0.2's arrangements hold, with their lock and preferences, and take more edits", async () => {
  const visitor = openCopy()
  const ann = visitor('ann')
  expect([await columnsOf(ann), await columnsOf(visitor('bob'))]).toEqual(['b_a1 | b note_u1', 'a b_a1 | b'])
  expect(await ann.window('/', 'note_u1')).toContain('größe')
  expect(await edit(ann, { remove: 'b' })).toContain('is locked')
  await edit(ann, { add: 'portlet:note' })
  expect(await columnsOf(ann)).toBe('b_a1 note_u2 | b note_u1')
})

test('its stored page has its title, its role and its window', async () => {
  const visitor = openCopy()
  expect(await visitor('bob+staff').text('/team/cafe-b')).toContain('<title>Café &lt;b&gt;</title>')
  expect(await columnsOf(visitor('bob+staff'), '/team/cafe-b')).toBe('a_a1')
  expect((await visitor('bob').fetch('/team/cafe-b')).status).toBe(403)
})

test('its waiting message shows once', async () => {
  const ann = openCopy()('ann')
  ann.cookies.set(SESSION_COOKIE, annSession)
  expect(await ann.text('/')).toMatch(/data-level="success"[^>]*>Noted: 日本語</)
  expect(await ann.text('/')).not.toContain('Noted')
})

test('its address with a way back leads there', async () => {
  expect(await openCopy()().window(withWayBack, 'note')).toContain('href="/?a.q=tea+%26+more"')
})

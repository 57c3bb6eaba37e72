import { readPages } from 'portlet-hub/descriptor'
import type { PageDefinition, PortalOptions } from 'portlet-hub/server'
import { expect, test } from 'vitest'
import { memoryStore } from '../../../hub-server/stores/memory/index.js'
import { openPortal } from '../state/lab.js'
import { columnsOf, edit, portlet, send } from './board.js'

const portlets = [portlet('a'), portlet('secret', { roles: ['staff'] })]

function open(options: Partial<PortalOptions> = {}, more: PageDefinition[] = []) {
  const pages = [{ path: '/', windows: { admin: 'pageAdmin' } }, ...more]
  const site = openPortal({ portlets, pages, storedPages: '/team', ...options })
  const root = site.visitor('root+admin+staff')
  const act = (name: string, fields: Record<string, string>, who = root) =>
    send(who, `/?hub-window=admin&hub-do=action&hub-param.javax.portlet.action=${name}`, fields)
  /** What the form of the first page sends, besides its fields. */
  async function firstPage() {
    const page = await root.text('/')
    return { id: /hub-param\.id=([\w-]+)/.exec(page)![1]!, version: /name="version" value="(\w+)"/.exec(page)![1]! }
  }
  const status = async (path: string, login?: string) => (await site.visitor(login).fetch(path)).status
  return { ...site, root, act, firstPage, status }
}

test('an administrator creates, renames, guards and deletes a page, for every server', async () => {
  const store = memoryStore()
  const { act, firstPage, root } = open({ store })
  const { status, visitor } = open({ store })
  expect(await act('create', { title: 'Café <b>' })).toContain('Café &lt;b&gt; is created')
  await edit(root, { add: 'portlet:a' }, 'own', '/team/cafe-b')
  expect(await columnsOf(visitor(), '/team/cafe-b')).toBe('a_a1')
  expect(await visitor().text('/')).toContain('href="/team/cafe-b">Café &lt;b&gt;</a>')

  await act('save', { ...(await firstPage()), title: 'Staff', slug: 'staff', roles: 'staff, boss' })
  expect([await status('/team/cafe-b'), await status('/team/staff'), await status('/team/staff', 'bob')]).toEqual([
    404, 303, 403,
  ])
  expect(await visitor('bob').text('/')).not.toContain('/team/')
  expect(await columnsOf(visitor('ann+boss'), '/team/staff')).toBe('a_a1')

  await act('delete', await firstPage())
  expect(await status('/team/staff', 'ann+boss')).toBe(404)
})

test('nobody else can, and without the option there is no such portlet', async () => {
  const { act, visitor, status } = open()
  for (const login of ['ann', undefined]) await act('create', { title: 'Mine' }, visitor(login))
  expect(await status('/team/mine')).toBe(404)
  expect(() => open({ storedPages: undefined })).toThrow('pageAdmin')
})

test('a role that is set in code holds', async () => {
  const { act, status, root, visitor } = open({}, [
    { path: '/team', roles: ['member', 'staff'], windows: {} },
    { path: '/team/plans', roles: ['boss'], windows: {} },
  ])
  expect(await act('create', { title: 'Plans' })).toBe('Another page has this address.')
  await act('create', { title: 'Open' })
  await edit(root, { add: 'portlet:secret' }, 'own', '/team/open')
  expect([await status('/team/open', 'bob'), await status('/team/plans', 'bob+member')]).toEqual([403, 403])
  expect(await columnsOf(visitor('bob+member'), '/team/open')).toBe('')
  expect(await columnsOf(root, '/team/open')).toBe('secret_a1')
})

test.each(['../x', 'a/b', ':id', 'A', '_hub', 'x'.repeat(61)])('the address "%s" is refused', async (slug) => {
  expect(await open().act('create', { title: 'Page', slug })).toContain('small letters')
})

test('pages have a limit, even when they are created together', async () => {
  const { act, visitor } = open({ limits: { storedPages: 2 } })
  await Promise.all([1, 2, 3, 4].map((n) => act('create', { title: `P${n}` }, visitor(`root${n}+admin`))))
  expect((await visitor().text('/')).match(/href="\/team\//g)).toHaveLength(2)
})

test("the second of two changes to one page is told, and doesn't undo the first", async () => {
  const { act, firstPage, status } = open()
  await act('create', { title: 'Page' })
  const form = await firstPage()
  await act('save', { ...form, title: 'Page', roles: 'staff' })
  for (const name of ['save', 'delete'])
    expect(await act(name, { ...form, title: 'Other' })).toContain('Someone has changed this')
  expect(await status('/team/page', 'bob')).toBe(403)
})

test('the export is what readPages reads, and gives the same page', async () => {
  const { act, root } = open()
  await act('create', { title: 'Page', roles: 'staff' })
  for (const fields of [{ add: 'portlet:a' }, { add: 'portlet:secret' }, { columns: '2-1' }, { next: 'a_a1' }])
    await edit(root, fields as never, 'own', '/team/page')
  const { visitor } = openPortal({ portlets, pages: readPages(await root.text('/?hub-window=admin&hub-do=resource')) })
  expect(await columnsOf(visitor('ann+staff'), '/team/page')).toBe('secret_a2 | a_a1')
  expect((await visitor('bob').fetch('/team/page')).status).toBe(403)
})

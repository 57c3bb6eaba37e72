import { type Context, Hono } from 'hono'
import { html } from 'hono/html'
import { describe, expect, it } from 'vitest'
import { chooseFile, notes, pager, uploader } from '../../support/sample-portlets.js'
import { type SiteOptions, serveForTest, useBrowser } from '../../support/tab.js'

const { open } = useBrowser()

/** A login page, and the two ways in which a site sends people there. */
async function createLogin(kind: string) {
  const login = { isValid: true }
  const app = new Hono()
    .get('/login', (c) => c.html(html`<!doctype html><form method="post"><button id="login">Log in</button></form>`))
    .post('/login', (c) => {
      login.isValid = true
      return c.redirect(c.req.query('back')!, 303)
    })
  const origin = kind.includes('another origin') ? (await serveForTest(app)).origin : ''
  const urlFor = (back: string) => `${origin}/login?back=${encodeURIComponent(back)}`
  const proxy = async (c: Context, next: () => Promise<void>) => {
    if (login.isValid) return next()
    await c.req.arrayBuffer()
    return c.redirect(urlFor(c.req.url))
  }
  const options: SiteOptions = kind.includes('proxy')
    ? { host: (host) => host.use('/portal/*', proxy).route('/', app) }
    : {
        host: (host) => host.route('/', app),
        user: () => (login.isValid ? { id: 'member', roles: [] } : undefined),
        authenticate: (_, back) => urlFor(back),
      }
  return { login, options }
}

describe.each(['a proxy on the same origin', 'a proxy whose login is on another origin', 'the host application'])(
  'when the login of %s has expired',
  (kind) => {
    it.each([
      ['a link', '#a-to3', '?a.page=3&b.saved=kept'],
      ['a form', '#b-save', '?a.page=2&b.saved=kept'],
      ['an upload', '#send', '?a.page=2&b.saved=kept'],
    ])('%s takes the whole page to the login, and back to its state', async (_, control, query) => {
      const { login, options } = await createLogin(kind)
      const { tab } = await open({ a: pager(), b: notes(), c: uploader() }, { ...options, query: '?b.saved=kept' })
      await tab.click('#a-to2')
      await tab.shows('#a-page', '2')
      await tab.read(chooseFile('a.txt', 10))

      login.isValid = false
      await tab.click(control)
      await tab.shows('body > form > #login', 'Log in')
      await tab.until(`document.readyState === 'complete'`)
      await tab.click('#login')
      await tab.shows('#b-saved', 'kept')
      expect(await tab.query()).toBe(query)
    })
  },
)

it.each([
  ['the same user gets', 'member', 'pear'],
  ['another user doesn’t get', 'other', ''],
])('after an expired login, %s what was typed', async (_, id, expected) => {
  const { login, options } = await createLogin('the host application')
  const user = { id: 'member', roles: [] }
  const { tab } = await open({ a: notes() }, { ...options, user: () => (login.isValid ? { ...user } : undefined) })
  login.isValid = false
  await tab.type('#a-text', 'pear\n')
  await tab.shows('body > form > #login', 'Log in')
  await tab.until(`document.readyState === 'complete'`)
  user.id = id
  await tab.click('#login')
  await tab.until(`document.querySelector('#a-text') && document.readyState === 'complete'`)
  await tab.read('new Promise((resolve) => setTimeout(resolve, 50))')
  expect(await tab.read(`[document.querySelector('#a-text').value, sessionStorage.length]`)).toEqual([expected, 0])
})

it('with no login page, what was typed waits behind the page that visitors get', async () => {
  let isValid = true
  const { tab } = await open({ a: notes() }, { user: () => (isValid ? { id: 'member', roles: [] } : undefined) })
  const afterLoad = async (start: () => Promise<unknown>) => {
    await tab.read('window.isOld = true')
    await start()
    await tab.until(`!window.isOld && document.readyState === 'complete'`)
  }
  isValid = false
  await afterLoad(() => tab.type('#a-text', 'pear\n'))
  expect(await tab.read(`document.querySelector('#a-text').value`)).toBe('')
  isValid = true
  await afterLoad(() => tab.read('void setTimeout(() => location.reload())'))
  await tab.until(`document.querySelector('#a-text').value === 'pear'`)
})

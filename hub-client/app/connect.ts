import { assert, isKind, isString } from '../../hub-protocol/checks.js'
import type { PageDescription, Reply } from '../../hub-protocol/messages.js'
import { decodeState, ownerOf } from '../../hub-protocol/page-url.js'
import { type Pair, parseQuery } from '../../hub-protocol/query.js'
import { toHub } from '../api/hub.js'
import { splitUrl } from '../model/address.js'
import { Page } from '../model/page.js'
import { hubError, ignore, toError } from '../support/errors.js'
import type { AppHub, ConnectOptions } from '../support/types.js'
import type { Send } from '../transport/call.js'
import { type Authorize, fetchDescription, Transport } from '../transport/http-transport.js'
import { REDIRECTED } from '../transport/replies.js'
import { Watchdog } from '../transport/watchdog.js'

const DEFAULT_TIMEOUT_MS = 30_000

/**
 * Gives the hub of a portal page that isn't in this document, for a single-page app. The page state comes from the
 * query of `url`; if that has none and `history` is on, from the address.
 *
 * @example
 * const hub = await connect('/portal/shop', { headers: { authorization: `Bearer ${token}` } })
 * const cart = await hub.register('cart')
 */
export function connect(url: string | URL, options: ConnectOptions = {}): Promise<AppHub> {
  const target = toTarget(url)
  assertOptions(options)
  return openHub(target, options)
}

function toTarget(url: string | URL, base: string | undefined = globalThis.location?.href): URL {
  assert(isString(url) || url instanceof URL, 'Expected the URL of a portal page')
  assert(
    base || URL.canParse(url),
    `"${url}" must be an absolute URL, since there is no document to resolve it against`,
  )
  return new URL(url, base)
}

function assertOptions(options: ConnectOptions): void {
  assert(isKind(options, 'Object'), 'The options must be an object')
  const { history = false, timeout = DEFAULT_TIMEOUT_MS } = options
  assert(typeof timeout === 'number' && timeout > 0, 'timeout must be a positive number of milliseconds')
  assert(typeof (options.onNavigate ?? ignore) === 'function', 'onNavigate must be a function')
  assert(history !== true || globalThis.history, 'history: true needs a browser: leave it off, or pass a router')
  assert(
    typeof history === 'boolean' ||
      [history?.url, history?.navigate, history?.subscribe].every((each) => typeof each === 'function'),
    'history must be true, false, or a router with the functions url, navigate and subscribe',
  )
}

/** Decoded here and encoded anew, because the portal forgives a malformed escape only in the address of a page. */
function startingPairs(target: URL, { history }: ConnectOptions): Pair[] {
  const address = history === true ? location.href : history ? history.url() : ''
  // The app's own parameters, such as a login code, are none of the portal's business.
  return target.search ? parseQuery(target.search) : parseQuery(splitUrl(address)[1]).filter(([key]) => ownerOf(key))
}

async function readHeaders({ headers }: ConnectOptions, watchdog: Watchdog): Promise<Headers> {
  try {
    const result = new Headers(typeof headers === 'function' ? await headers() : headers)
    // Headers that an app shares with its JSON calls must not relabel the hub's form data.
    result.delete('content-type')
    return result
  } catch (cause) {
    watchdog.stop(Object.assign(hubError('network', `The headers option failed: ${cause}`), { cause }))
    throw cause
  }
}

const authorizing =
  (options: ConnectOptions): Authorize =>
  ({ watchdog, send = fetch as Send }) =>
  async (url, init, progress) =>
    send(url, { ...init, credentials: options.credentials, headers: await readHeaders(options, watchdog) }, progress)

const handingOver = ({ onNavigate }: ConnectOptions): Page['handOver'] =>
  onNavigate && ((url, reason) => onNavigate(new URL(url), reason) !== false)

/** A page as the portal has described it. */
interface Found {
  description: PageDescription
  transport: Transport
  reply: Reply
}

async function findPage(target: URL, options: ConnectOptions): Promise<Found> {
  const pageUrl = target.origin + target.pathname
  const authorize = authorizing(options)
  const watchdog = new Watchdog(options.timeout ?? DEFAULT_TIMEOUT_MS)
  const reply = await new Promise<Reply>((resolve, reject) => {
    // The signal ends a request, but not the wait for the app's headers.
    watchdog.signal.onabort = () => reject(watchdog.signal.reason)
    fetchDescription(pageUrl, startingPairs(target, options), { watchdog, send: authorize({ watchdog }) }).then(
      resolve,
      reject,
    )
  }).finally(() => watchdog.stop())
  // The portal redirects a path with a doubled or a closing slash, and a browser doesn't tell where to.
  const path = target.pathname.replace(/\/+(?=\/|$)/g, '') || '/'
  if (reply === REDIRECTED && path !== target.pathname)
    return findPage(new URL(target.origin + path + target.search), options)
  if (reply.error?.code === 'login') {
    const { href } = new URL(reply.redirect ?? target, pageUrl)
    if (!handingOver(options)?.(href, 'login')) globalThis.location?.assign(href)
  }
  if (reply.error) throw toError(reply.error)
  if (!Array.isArray(reply.page?.windows)) throw hubError('unreadable', `${pageUrl} is not a portal page`)
  // The address that reached the portal is the one to keep: it may be that of a development server's proxy.
  return {
    description: { ...reply.page, url: pageUrl },
    transport: new Transport(pageUrl, reply.page, authorize),
    reply,
  }
}

function takeExtras(page: Page, { windows = [], messages }: Reply): void {
  page.renderData.clear()
  for (const { id, renderData } of windows) page.renderData.set(id, renderData)
  page.messages = messages
}

/** Makes the hub that of another page, in one step. */
function settleIn(page: Page, { description, transport, reply }: Found): void {
  const arrive = page.view?.move()
  page.windows.clear()
  for (const window of description.windows) page.windows.set(window.id, window)
  Object.assign(page, { description, transport, state: decodeState(page.windows, parseQuery(description.state)) })
  takeExtras(page, reply)
  page.address?.write(page.state, { replace: true })
  arrive?.()
  page.tell(new Set(page.windows.keys()))
}

/** Loads the code for live windows only for a page that has some. Returns the function that stops them. */
async function goLive(
  page: Page,
  { description: { live }, reply }: Found,
  options: ConnectOptions,
): Promise<() => void> {
  if (!live) return ignore
  const { LivePage } = await import('../live/live-page.js')
  const livePage = new LivePage(page, live, authorizing(options))
  livePage.takeReply(reply)
  return () => livePage.stop()
}

async function openHub(target: URL, options: ConnectOptions): Promise<AppHub> {
  const first = await findPage(target, options)
  const page = new Page(first.description, first.transport)
  page.handOver = handingOver(options)
  takeExtras(page, first.reply)
  page.configure(options)
  let live = goLive(page, first, options)
  const stopLive = (): unknown => live.then((stop) => stop(), ignore)
  await live
  let moves = 0
  // It asks outside an operation, which the router's own change of the address would abort.
  const moveTo = async (url: string | URL): Promise<void> => {
    const move = ++moves
    const found = await findPage(toTarget(url, page.description.url), options)
    const settle = (): void => {
      if (move !== moves) return
      stopLive()
      settleIn(page, found)
      live = goLive(page, found, options)
    }
    await page.operations.run('', () => settle, true)
    await live
  }
  return Object.assign(toHub(page, stopLive), { moveTo })
}

import type { Reply, WindowUpdate } from '../../hub-protocol/messages.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { findHandler } from '../container/deployment/portlet.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import { runRenderData } from '../container/phases/resource.js'
import type { Input } from '../container/request/input.js'
import { describeLive, isLive } from '../container/request/live-windows.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { all, andThen, isPromise, within } from '../support/awaitable.js'
import { type Aftermath, frame, type PreparedWindow, prepareWindows, renderBody, renderClientData } from './frame.js'

export interface ReplyContents {
  /** Each gets an entry, with `renderData` if its portlet sends that. */
  affected?: readonly PortletWindow[]
  /** Each is rendered, and gets its markup unless `needsMarkup` says otherwise. */
  shown?: readonly PortletWindow[]
  needsMarkup?: (window: PortletWindow) => boolean
  /** Those of the above that count only if they turn out to read one of the `changed` names. */
  suspects?: { windows: readonly PortletWindow[]; changed: readonly string[] }
  /** The caller of a partial action gets `renderData` in any case, from a resource that sees the action's input. */
  partial?: { window: PortletWindow; input: Input }
  aftermath?: Aftermath
}

export interface ReplyOptions {
  hasBars: boolean
  mayStream: boolean
  /** True for a window whose client is running on markup that is still right. */
  takesData(window: PortletWindow): boolean
}

export interface RenderedReply {
  reply: Reply
  /** Those that the heads set. */
  cookies: string[]
  /** The windows whose markup the reply holds, or that follows it. */
  sent: PreparedWindow[]
  /** The markup that follows. None of them rejects. */
  late: Promise<WindowUpdate>[]
}

/** A render that is done within this time goes into the reply's first line. */
const QUICK_MS = 2

function addRenderData(
  request: PortalRequest,
  window: PortletWindow,
  update: WindowUpdate,
  { partial }: ReplyContents,
): Promise<unknown> | undefined {
  const { renderData, resource } = window.portlet.definition
  const input = window === partial?.window && findHandler(resource) ? partial.input : undefined
  if (renderData || input) return runRenderData(request, window, input).then((data) => (update.renderData = data))
}

/**
 * Builds the hub's message. An app that mounts a window brings its own title bar, and doesn't ask for ours. With
 * `mayStream` it waits for the heads and `renderData`, but for no slow render.
 */
export async function renderReply(
  request: PortalRequest,
  contents: ReplyContents,
  { hasBars, mayStream, takesData }: ReplyOptions,
): Promise<RenderedReply> {
  const { affected = [], shown = [], needsMarkup = () => true, suspects, aftermath } = contents
  const live = [...new Set([...affected, ...shown])].filter(({ portlet }) => isLive(portlet))
  const unshown = live.filter((window) => !shown.includes(window))
  // It is the head that finds a window's topics.
  if (unshown.length) await prepareWindows(request, unshown, { isQuiet: true })
  const { prepared, collected } = await prepareWindows(request, shown, aftermath)
  const updates = new Map(
    [...affected, ...shown].map((window): [PortletWindow, WindowUpdate] => [window, { id: window.id }]),
  )
  const updateOf = (window: PortletWindow): WindowUpdate => updates.get(window) as WindowUpdate

  for (const window of live) updateOf(window).live = describeLive(request, window)
  const data = all(affected.map((window) => addRenderData(request, window, updateOf(window), contents)))
  const done = new Map<PortletWindow, string>()
  const frames = prepared.map((each) => {
    const { window } = each
    if (each.isMissing || !takesData(window))
      return andThen(renderBody(request, each), (body) => done.set(window, frame(request, each, body, hasBars)))
    each.isData = updateOf(window).isData = true
    return renderClientData(request, each).then((text) => done.set(window, text))
  })
  const rendered = all(frames)
  await data
  if (isPromise(rendered)) await (mayStream ? within<unknown>(QUICK_MS, rendered, () => {}) : rendered)
  // A suspect that is still rendering may yet read what has changed.
  for (const window of suspects?.windows ?? []) {
    const isKnown = done.has(window) || !shown.includes(window)
    if (isKnown && !request.reads.includesAny(window, suspects?.changed ?? [])) updates.delete(window)
  }

  const sent: PreparedWindow[] = []
  const late: Promise<WindowUpdate>[] = []
  for (const [index, each] of prepared.entries()) {
    const { window } = each
    if (!updates.has(window) || !needsMarkup(window)) continue
    sent.push(each)
    Object.assign(updateOf(window), { markup: done.get(window), head: collected.byWindow.get(window) })
    if (each.hasFailed) updateOf(window).failed = true
    if (done.has(window)) continue
    updateOf(window).late = true
    late.push(Promise.resolve(frames[index]).then(() => ({ id: window.id, markup: done.get(window) })))
  }
  const reply: Reply = { hub: 1, state: encodeState(request.state), windows: [...updates.values()] }
  if (sent.length && collected.items.length) reply.head = collected.items
  if (sent.length) reply.nonce = request.exchange.nonce
  return { reply, sent, late, cookies: prepared.flatMap(({ head }) => head.cookies) }
}

import type { Reply, WindowUpdate } from '../../hub-protocol/messages.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { all, andThen } from '../container/awaitable.js'
import type { Input } from '../container/input.js'
import type { PortletWindow } from '../container/page-view.js'
import { findHandler } from '../container/portlet.js'
import { runRenderData } from '../container/resource-phase.js'
import type { Visit } from '../container/visit.js'
import type { Awaitable } from '../definitions/values.js'
import { frame, prepareWindows, renderBody } from './frame.js'

export interface ReplyContents {
  /** Each gets an entry, with `renderData` if its portlet sends that. */
  affected?: ReadonlySet<PortletWindow>
  /** Each gets its markup. */
  shown?: readonly PortletWindow[]
  /** An app that mounts a window brings its own title bar. */
  hasBars?: boolean
  /** The caller of a partial action gets `renderData` in any case, from a resource that sees the action's input. */
  partial?: { window: PortletWindow; input: Input }
}

/** Builds the hub's message, and gives the cookies that the heads set. The session is saved when it resolves. */
export async function renderReply(
  visit: Visit,
  { affected = new Set(), shown = [], hasBars = false, partial }: ReplyContents,
): Promise<{ reply: Reply; cookies: string[] }> {
  const { prepared, headItems } = await prepareWindows(visit, shown)
  const updates = new Map<PortletWindow, WindowUpdate>(
    [...affected, ...shown].map((window) => [window, { id: window.id }]),
  )
  const fill = (window: PortletWindow, part: Partial<WindowUpdate>): unknown =>
    Object.assign(updates.get(window) ?? {}, part)

  const steps: Awaitable<unknown>[] = prepared.map((each) =>
    andThen(renderBody(visit, each), (body) => fill(each.window, { markup: frame(visit, each, body, hasBars) })),
  )
  for (const window of affected) {
    const { renderData, resource } = window.portlet.definition
    const input = window === partial?.window && findHandler(resource) ? partial.input : undefined
    if (renderData || input)
      steps.push(runRenderData(visit, window, input).then((data) => fill(window, { renderData: data })))
  }
  await all(steps)
  await visit.session.save()

  const reply: Reply = { hub: 1, state: encodeState(visit.state), windows: [...updates.values()] }
  if (headItems.length) reply.head = headItems
  if (shown.length) reply.nonce = visit.host.nonce
  return { reply, cookies: prepared.flatMap(({ head }) => head.cookies) }
}

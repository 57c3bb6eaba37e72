import type { Reply, WindowUpdate } from '../../hub-protocol/messages.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { findHandler } from '../container/deployment/portlet.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import { runRenderData } from '../container/phases/resource.js'
import type { Input } from '../container/request/input.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import type { Awaitable } from '../definitions/values.js'
import { all, andThen } from '../support/awaitable.js'
import { frame, prepareWindows, renderBody } from './frame.js'

export interface ReplyContents {
  /** Each gets an entry, with `renderData` if its portlet sends that. */
  affected?: Iterable<PortletWindow>
  /** Each gets its markup. */
  shown?: readonly PortletWindow[]
  /** The caller of a partial action gets `renderData` in any case, from a resource that sees the action's input. */
  partial?: { window: PortletWindow; input: Input }
}

/**
 * Builds the hub's message, and gives the cookies that the heads set. The session is saved when it resolves. An app
 * that mounts a window brings its own title bar, and doesn't ask for ours.
 */
export async function renderReply(
  request: PortalRequest,
  { affected = [], shown = [], partial }: ReplyContents,
  hasBars: boolean,
): Promise<{ reply: Reply; cookies: string[] }> {
  const { prepared, headItems } = await prepareWindows(request, shown)
  const updates = new Map<PortletWindow, WindowUpdate>()
  const updateOf = (window: PortletWindow): WindowUpdate => {
    const update = updates.get(window) ?? { id: window.id }
    updates.set(window, update)
    return update
  }

  const steps: Awaitable<unknown>[] = []
  for (const window of affected) {
    const update = updateOf(window)
    const { renderData, resource } = window.portlet.definition
    const input = window === partial?.window && findHandler(resource) ? partial.input : undefined
    if (renderData || input)
      steps.push(runRenderData(request, window, input).then((data) => (update.renderData = data)))
  }
  const cookies: string[] = []
  for (const each of prepared) {
    const update = updateOf(each.window)
    steps.push(andThen(renderBody(request, each), (body) => (update.markup = frame(request, each, body, hasBars))))
    cookies.push(...each.head.cookies)
  }
  await all(steps)
  await request.session.save()

  const reply: Reply = { hub: 1, state: encodeState(request.state), windows: [...updates.values()] }
  if (headItems.length) reply.head = headItems
  if (shown.length) reply.nonce = request.exchange.nonce
  return { reply, cookies }
}

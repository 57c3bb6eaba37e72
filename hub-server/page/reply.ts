import type { Reply, WindowUpdate } from '../../hub-protocol/messages.js'
import { encodeState } from '../../hub-protocol/page-url.js'
import { findHandler } from '../container/deployment/portlet.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import { runRenderData } from '../container/phases/resource.js'
import type { Input } from '../container/request/input.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { all, andThen } from '../support/awaitable.js'
import { type Aftermath, frame, type PreparedWindow, prepareWindows, renderBody } from './frame.js'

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

export interface RenderedReply {
  reply: Reply
  /** Those that the heads set. */
  cookies: string[]
  /** The windows whose markup the reply holds. */
  sent: PreparedWindow[]
}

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

/** Builds the hub's message. An app that mounts a window brings its own title bar, and doesn't ask for ours. */
export async function renderReply(
  request: PortalRequest,
  contents: ReplyContents,
  hasBars: boolean,
): Promise<RenderedReply> {
  const { affected = [], shown = [], needsMarkup = () => true, suspects, aftermath } = contents
  const { prepared, headItems } = await prepareWindows(request, shown, aftermath)
  const updates = new Map(
    [...affected, ...shown].map((window): [PortletWindow, WindowUpdate] => [window, { id: window.id }]),
  )
  const updateOf = (window: PortletWindow): WindowUpdate => updates.get(window) as WindowUpdate

  await all<unknown>([
    ...affected.map((window) => addRenderData(request, window, updateOf(window), contents)),
    ...prepared.map((each) =>
      andThen(renderBody(request, each), (body) => {
        if (needsMarkup(each.window)) updateOf(each.window).markup = frame(request, each, body, hasBars)
      }),
    ),
  ])
  for (const window of suspects?.windows ?? []) {
    if (!request.reads.includesAny(window, suspects?.changed ?? [])) updates.delete(window)
  }

  const sent = prepared.filter(({ window }) => updates.get(window)?.markup)
  const reply: Reply = { hub: 1, state: encodeState(request.state), windows: [...updates.values()] }
  if (sent.length && headItems.length) reply.head = headItems
  if (sent.length) reply.nonce = request.exchange.nonce
  return { reply, sent, cookies: prepared.flatMap(({ head }) => head.cookies) }
}

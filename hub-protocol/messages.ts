import { isString } from './checks.js'
import type { FailureReason, FailureTexts } from './failure-texts.js'
import type { PageLive, WindowLive } from './live.js'
import type { WindowInfo } from './page-state.js'
import type { PortletParameters } from './parameters.js'

/** The output of a portlet's default resource, for its client. */
export interface RenderData {
  content: string
  /** Without a charset. */
  mimeType: string
}

/** Why an operation failed. */
export type HubErrorCode =
  'network' | 'timeout' | 'http' | 'unreadable' | 'portlet' | 'aborted' | 'login' | 'unsure' | 'outdated'

/** What a hub starts from. A page embeds it, and `connect` fetches it. */
export interface PageDescription {
  /** The page's public address, without a query. */
  url: string
  /** The page state, as a query. */
  state: string
  windows: WindowInfo[]
  urlLimit: number
  timeout: number
  /** The site's translations into the user's language. */
  texts?: FailureTexts
  /** For a hub of release 0.1, which knows no other. */
  failureText: string
  /** Names the place where the server keeps receipts. A server that keeps none has no such name, and gets no retries. */
  receipts?: string
  /** For an app: stands for the user whom it was served to. A page's stamp includes that. */
  user?: string
  /** Changes when the page has to be loaded anew. Only a server-rendered page has one. */
  stamp?: string
  /** Stands for the user of a server-rendered page, whose drafts nobody else may get. */
  owner?: string
  /** The parameters that follow the user, each with the name that it has on this page. */
  sticky?: Record<string, string>
  /** For an app: the portal's public address. */
  portalUrl?: string
  /** Set if the page has live windows, or may get some. */
  live?: PageLive
  /** The page's own title, for when no window sets one. */
  title?: string
  /** For the windows that have asked for anything. */
  heads?: [id: string, head: WindowHead][]
}

/** What one window wants of the document's head. */
export interface WindowHead {
  /** The `id` of each of its `HeadItem`s. */
  items: string[]
  title?: string
}

/** A dependency, or the markup that a `head` returned. */
export interface HeadItem {
  /** A dependency's stands for its name, and the other kind's for its markup. */
  key: string
  /** The key, and for a dependency also a dot and a fingerprint of its markup. */
  id: string
  markup: string
}

/** A form that an action has refused. The hub sends it back with later requests, so that its errors stay. */
export interface InvalidForm {
  errors: Record<string, string[]>
  values: PortletParameters
  /** The errors of a repeated field again, by item: `tags.1`. */
  itemErrors?: Record<string, string[]>
}

export type FlashLevel = 'info' | 'success' | 'warning' | 'error'

/** What an action or an event has to tell the user. One without a window is for the page. */
export interface FlashMessage {
  text: string
  level: FlashLevel
  window?: string
}

/** For a window's client, as JSON. */
export interface ClientData {
  data?: unknown
  failed?: true
}

export interface WindowUpdate {
  id: string
  markup?: string
  /** Its markup follows, in a line of its own: a `WindowUpdate` with `id` and `markup`. */
  late?: boolean
  /** In place of markup, `markup` holds `ClientData`. */
  isData?: boolean
  head?: WindowHead
  live?: WindowLive
  /** Set if its markup is only an error, or its data has failed. A window that follows doesn't tell. */
  failed?: boolean
  renderData?: RenderData
}

export interface Column {
  windows: readonly string[]
  width: number
}

/** The answer to every request of the hub, and the token of a partial action. */
export interface Reply {
  /** The version of the message format. */
  hub: 1
  state?: string
  /** The affected windows. */
  windows?: WindowUpdate[]
  /** What the markup needs in `<head>`. */
  head?: HeadItem[]
  /** The nonce that the markup's own scripts carry. */
  nonce?: string
  page?: PageDescription
  /** After an edit of the page: its rows. `page` then describes it anew. */
  layout?: Column[][]
  /** Lets a GET run a partial action. */
  token?: string
  redirect?: string
  /** A `final` error is the outcome of a submit. Any other says nothing of the submit's earlier tries. */
  error?: { code: HubErrorCode; message: string; status?: number; reason?: FailureReason; final?: boolean }
  /** The errors, if the action has refused its form. */
  refused?: InvalidForm['errors']
  messages?: FlashMessage[]
  /** Answers a request for a receipt: the action hasn't run, and may be sent. */
  unreceived?: boolean
  /** These replace those of the description. An empty `user` is a visitor. */
  receipts?: string
  user?: string
}

/** The id of the JSON script element that holds the page description. */
export const PAGE_ELEMENT = 'portlet-hub-page'
/** With a window id: the window's frame, the place that waits for a slow one, and the mark that ends its markup. */
export const FRAME_ELEMENT = 'portlet-hub-window-'
export const SLOT_ELEMENT = 'portlet-hub-slot-'
export const END_ELEMENT = 'portlet-hub-end-'
/** The id of the element after the last head item. */
export const HEAD_END_ELEMENT = 'portlet-hub-head'
/** The window that holds "Edit page". */
export const EDITOR_WINDOW = 'pageEditor'
/** Starts a comment before each head item, with the item's id. */
export const HEAD_MARK = 'hub:'

/** How often a page's response gives a sign of life while it waits for slow windows. */
export const BEAT_MS = 400

const areTexts = (...values: unknown[]): boolean => values.every(isString)

/** Gives nothing for a text that isn't a whole, usable reply. */
export function parseReply(text: string): Reply | undefined {
  try {
    const reply: Reply = JSON.parse(text)
    const { state, windows = [], head = [], redirect, error } = reply
    const usable =
      reply.hub === 1 &&
      (error ? areTexts(error.code, error.message) : reply.unreceived || areTexts(redirect ?? state)) &&
      // Any other scheme could run a script.
      /^(\/|https?:)/.test(redirect ?? '/') &&
      head.every(({ markup }) => areTexts(markup)) &&
      windows.every(
        ({ id, markup = '', renderData }) =>
          areTexts(id, markup) && (!renderData || areTexts(renderData.content, renderData.mimeType)),
      )
    if (usable) return reply
  } catch {
    // Broken JSON and a wrong shape are the same thing to the caller.
  }
}

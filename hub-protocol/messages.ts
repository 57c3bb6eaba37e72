import { isString } from './checks.js'
import type { WindowInfo } from './page-state.js'

/** The output of a portlet's default resource, for its client. */
export interface RenderData {
  content: string
  /** Without a charset. */
  mimeType: string
}

/** Why an operation failed. */
export type HubErrorCode = 'network' | 'timeout' | 'http' | 'unreadable' | 'portlet' | 'aborted' | 'login' | 'unsure'

/** What a hub starts from. A page embeds it, and `connect` fetches it. */
export interface PageDescription {
  /** The page's public address, without a query. */
  url: string
  /** The page state, as a query. */
  state: string
  windows: WindowInfo[]
  urlLimit: number
  timeout: number
  /** Shown in a window whose request failed, in the user's language. */
  failureText: string
  /** Shown in its place when nobody knows whether the action ran. */
  unsureText?: string
  /** Names the place where the server keeps receipts. A server that keeps none has no such name, and gets no retries. */
  receipts?: string
  /** For an app: stands for the user whom it was served to. A page's stamp includes that. */
  user?: string
  /** Changes when the page has to be loaded anew. Only a server-rendered page has one. */
  stamp?: string
  /** The keys of the head markup that the page already holds. */
  headKeys?: string[]
}

export interface WindowUpdate {
  id: string
  markup?: string
  renderData?: RenderData
}

/** The answer to every request of the hub, and the token of a partial action. */
export interface Reply {
  /** The version of the message format. */
  hub: 1
  state?: string
  /** The affected windows. */
  windows?: WindowUpdate[]
  /** What the markup needs in `<head>`. */
  head?: { key: string; markup: string }[]
  /** The nonce that the markup's own scripts carry. */
  nonce?: string
  page?: PageDescription
  /** Lets a GET run a partial action. */
  token?: string
  redirect?: string
  /** A `final` error is the outcome of a submit. Any other says nothing of the submit's earlier tries. */
  error?: { code: HubErrorCode; message: string; status?: number; final?: boolean }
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

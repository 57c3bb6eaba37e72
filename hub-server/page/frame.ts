import type { ClientData, FlashMessage, InvalidForm } from '../../hub-protocol/messages.js'
import { type RenderData, SLOT_ELEMENT } from '../../hub-protocol/messages.js'
import { POP_UP, WINDOW_STATE } from '../../hub-protocol/page-state.js'
import { toFileUrl } from '../container/context/urls.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import { findWaitingForm, hasWaitingForms, spendForm } from '../container/forms/waiting-form.js'
import { type Head, runHead } from '../container/phases/head.js'
import { type CollectedHead, collectHead } from '../container/phases/head-markup.js'
import { runRender } from '../container/phases/render.js'
import { runData } from '../container/phases/resource.js'
import { isLive, startListening } from '../container/request/live-windows.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import type { Awaitable } from '../definitions/values.js'
import { all, andThen } from '../support/awaitable.js'
import { escapeText } from '../support/markup.js'
import { framePartsOf } from './frame-parts.js'
import { messagesHtml } from './theme/messages.js'
import { themeHtml } from './theme/texts.js'

/** A window whose head has run, and which is ready to render. */
export interface PreparedWindow {
  window: PortletWindow
  head: Head
  invalidForm: InvalidForm | undefined
  alert: string | undefined
  messages: readonly FlashMessage[] | undefined
  /** Set once the portlet has rendered without an error. */
  isRendered?: boolean
  hasFailed?: boolean
  /** Set if it has answered "not found". */
  isMissing?: boolean
  /** Set if only its data is sent, to a client that is running. */
  isData?: boolean
  /** What its `data` gave, as JSON. */
  data?: string
}

/** What windows show in this response besides their state, by window id. */
export interface Aftermath {
  /** They go before any that wait in the session. */
  forms?: ReadonlyMap<string, InvalidForm | undefined>
  /** Why a window's action failed. */
  alerts?: ReadonlyMap<string, string>
  messages?: readonly FlashMessage[]
  /** Set for a refresh that the user didn't ask for, which leaves a form that waits in the session alone. */
  isQuiet?: boolean
}

const stateOf = (request: PortalRequest, { id }: PortletWindow): string =>
  request.state.get(id)?.[WINDOW_STATE]?.[0] ?? 'normal'

/** Runs the heads, and finds what the renders need. */
export async function prepareWindows(
  request: PortalRequest,
  windows: readonly PortletWindow[],
  aftermath?: Aftermath,
): Promise<{ prepared: PreparedWindow[]; collected: CollectedHead }> {
  if (windows.some(({ portlet }) => isLive(portlet))) await startListening(request)
  const heads = await all(windows.map((window) => runHead(request, window)))
  const findsForms = !aftermath?.isQuiet && hasWaitingForms(request)
  const prepared = windows.map((window, index) => ({
    window,
    head: heads[index] as Head,
    invalidForm: aftermath?.forms?.get(window.id) ?? (findsForms ? findWaitingForm(request, window) : undefined),
    alert: aftermath?.alerts?.get(window.id),
    messages: aftermath?.messages?.filter((message) => message.window === window.id),
    isMissing: heads[index]?.failure?.status === 404,
  }))
  return {
    prepared,
    collected: await collectHead(request, prepared),
  }
}

const FAILURES: Readonly<Record<number, string>> = { 404: 'window.notFound', 503: 'window.unavailable' }

const describeFailure = (request: PortalRequest, status = 500): string =>
  `<p class="portlet-error" role="alert">${themeHtml(request, FAILURES[status] ?? 'window.failed')}</p>`

const hasData = ({ portlet: { definition } }: PortletWindow): boolean => !!definition.client && !!definition.data

/** The portlet's markup, or an error in its place. A minimized window has none. */
export function renderBody(request: PortalRequest, prepared: PreparedWindow): Awaitable<string> {
  const { window, head, invalidForm } = prepared
  if (stateOf(request, window) === 'minimized') return ''
  const loading = !head.failure && hasData(window) ? runData(request, window) : undefined
  return andThen(head.failure ?? runRender(request, window, invalidForm), (result) =>
    andThen(loading, (data) => {
      if (typeof result !== 'string') {
        prepared.isMissing = result.status === 404
        prepared.hasFailed = !prepared.isMissing
        return describeFailure(request, result.status)
      }
      prepared.data = data
      prepared.isRendered = !loading || data !== undefined
      prepared.hasFailed = !prepared.isRendered
      return prepared.isRendered ? result : describeFailure(request)
    }),
  )
}

/** All that a window needs whose client is running: its `ClientData` as JSON. */
export async function renderClientData(request: PortalRequest, prepared: PreparedWindow): Promise<string> {
  const { window, head } = prepared
  const data = head.failure ? undefined : hasData(window) ? await runData(request, window) : 'null'
  prepared.hasFailed = data === undefined
  return data === undefined ? JSON.stringify({ failed: true } satisfies ClientData) : `{"data":${data}}`
}

/** Saves what the heads and `renderData` wrote, and that these windows have shown their refused forms. */
export function saveAfterRender(
  request: PortalRequest,
  shown: readonly PreparedWindow[],
): Promise<unknown> | undefined {
  for (const { window, invalidForm, isRendered } of shown) if (invalidForm && isRendered) spendForm(request, window)
  return request.session.save()
}

const jsonAttribute = (name: string, value: unknown): string =>
  value ? ` data-${name}="${escapeText(JSON.stringify(value))}"` : ''

const clientUrlOf = (request: PortalRequest, window: PortletWindow, url: string): string =>
  /^(\/|\w+:)/.test(url) || !window.portlet.application.context.name
    ? url
    : toFileUrl(request, window, url.replace(/^\.\//, ''))

/** One window's element. Its last child tells the hub that the markup has arrived. */
export function frame(
  request: PortalRequest,
  prepared: PreparedWindow,
  body: string,
  hasBar: boolean,
  renderData?: RenderData,
): string {
  const { window, head, alert = '' } = prepared
  const kinds = prepared.isRendered ? request.reads.conclude(window) : ''
  const { update, client } = window.portlet.definition
  const hints =
    (kinds && ` data-reads="${kinds}"`) +
    (update ? ` data-portlet-update="${update}"` : '') +
    (client && prepared.isRendered ? ` data-portlet-client="${escapeText(clientUrlOf(request, window, client))}"` : '')
  const parts = framePartsOf(request, window, head.title)
  const bar =
    hasBar && (window.hasTitleBar || stateOf(request, window) === POP_UP)
      ? parts.bar.toHtml(request, head.nextModes)
      : ''
  const data =
    jsonAttribute('render-data', renderData) +
    (prepared.data ? ` data-client-data="${escapeText(prepared.data)}"` : '') +
    jsonAttribute('errors', prepared.isRendered && prepared.invalidForm?.errors)
  return `${parts.start}${hints}>${bar}${parts.status}${alert && escapeText(alert)}</p>${messagesHtml(prepared.messages)}${parts.bodyStart}${body}${parts.bodyEnd}${data}></template></section>`
}

/** Holds a slow window's place. */
export function slot(request: PortalRequest, prepared: PreparedWindow): string {
  const { title, attributes } = framePartsOf(request, prepared.window, prepared.head.title)
  const bar = prepared.window.hasTitleBar
    ? `<div class="portlet-bar"><h2 class="portlet-title">${title}</h2></div>`
    : ''
  const loading = themeHtml(request, 'window.loading')
  return `<section class="portlet" id="${SLOT_ELEMENT}${prepared.window.id}" ${attributes} aria-busy="true" data-portlet-slot>${bar}<div class="portlet-body"><p class="portlet-loading">${loading}</p></div></section>`
}

/** Without JavaScript it is only open. The hub makes it modal. */
export const inDialog = (request: PortalRequest, prepared: PreparedWindow, markup: string): string =>
  stateOf(request, prepared.window) === POP_UP
    ? `<dialog class="portlet-dialog" open aria-label="${framePartsOf(request, prepared.window, prepared.head.title).title}">${markup}</dialog>`
    : markup

import type { InvalidForm } from '../../hub-protocol/messages.js'
import { END_ELEMENT, FRAME_ELEMENT, type RenderData, SLOT_ELEMENT } from '../../hub-protocol/messages.js'
import { MODE, WINDOW_STATE } from '../../hub-protocol/page-state.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import { findWaitingForm, spendForm } from '../container/forms/waiting-form.js'
import { type Head, runHead } from '../container/phases/head.js'
import { type CollectedHead, collectHead } from '../container/phases/head-markup.js'
import { runRender } from '../container/phases/render.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { localize } from '../definitions/localize.js'
import type { Awaitable } from '../definitions/values.js'
import { all, andThen } from '../support/awaitable.js'
import type { HttpError } from '../support/http-error.js'
import { escapeText } from '../support/markup.js'
import { themeHtml } from './theme/texts.js'
import { titleBar } from './theme/title-bar.js'

/** A window whose head has run, and which is ready to render. */
export interface PreparedWindow {
  window: PortletWindow
  head: Head
  invalidForm: InvalidForm | undefined
  alert: string | undefined
  /** Set once the portlet has rendered without an error. */
  isRendered?: boolean
}

/** What windows show in this response besides their state, by window id. */
export interface Aftermath {
  /** They go before any that wait in the session. */
  forms: ReadonlyMap<string, InvalidForm | undefined>
  /** Why a window's action failed. */
  alerts?: ReadonlyMap<string, string>
}

const stateOf = (request: PortalRequest, { id }: PortletWindow): string =>
  request.state.get(id)?.[WINDOW_STATE]?.[0] ?? 'normal'

/** Runs the heads, and finds what the renders need. */
export async function prepareWindows(
  request: PortalRequest,
  windows: readonly PortletWindow[],
  aftermath?: Aftermath,
): Promise<{ prepared: PreparedWindow[]; collected: CollectedHead }> {
  const heads = await all(windows.map((window) => runHead(request, window)))
  const prepared = windows.map((window, index) => ({
    window,
    head: heads[index] as Head,
    invalidForm: aftermath?.forms.get(window.id) ?? findWaitingForm(request, window),
    alert: aftermath?.alerts?.get(window.id),
  }))
  return {
    prepared,
    collected: await collectHead(request, new Map(prepared.map(({ window, head }) => [window, head]))),
  }
}

const describeFailure = (request: PortalRequest, { status }: HttpError): string =>
  `<p class="portlet-error" role="alert">${themeHtml(request, status === 503 ? 'window.unavailable' : 'window.failed')}</p>`

/** The portlet's markup, or an error in its place. A minimized window has none. */
export function renderBody(request: PortalRequest, prepared: PreparedWindow): Awaitable<string> {
  const { window, head, invalidForm } = prepared
  if (stateOf(request, window) === 'minimized') return ''
  return andThen(head.failure ?? runRender(request, window, invalidForm), (result) => {
    prepared.isRendered = typeof result === 'string'
    return typeof result === 'string' ? result : describeFailure(request, result)
  })
}

/** Saves what the heads and `renderData` wrote, and that these windows have shown their refused forms. */
export function saveAfterRender(
  request: PortalRequest,
  shown: readonly PreparedWindow[],
): Promise<unknown> | undefined {
  for (const { window, invalidForm, isRendered } of shown) if (invalidForm && isRendered) spendForm(request, window)
  return request.session.save()
}

const titleOf = (request: PortalRequest, { window, head }: PreparedWindow): string =>
  escapeText(head.title ?? localize(window.title, request.locale) ?? '')

function openSection(request: PortalRequest, { window }: PreparedWindow, elementId: string, title: string): string {
  const mode = escapeText(request.state.get(window.id)?.[MODE]?.[0] ?? 'view')
  const state = escapeText(stateOf(request, window))
  return `<section class="portlet" id="${elementId}" data-portlet-window="${window.id}" data-portlet-mode="${mode}" data-window-state="${state}" role="group" aria-label="${title}" tabindex="-1"`
}

const jsonAttribute = (name: string, value: unknown): string =>
  value ? ` data-${name}="${escapeText(JSON.stringify(value))}"` : ''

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
  const { update } = window.portlet.definition
  const hints = (kinds && ` data-reads="${kinds}"`) + (update ? ` data-portlet-update="${update}"` : '')
  const title = titleOf(request, prepared)
  const bar = hasBar && window.hasTitleBar ? titleBar(request, window, title, head.nextModes) : ''
  const status = `<progress class="portlet-progress" aria-label="${themeHtml(request, 'window.upload')}" hidden></progress><p class="portlet-alert" role="alert">${alert && escapeText(alert)}</p>`
  const hidden = stateOf(request, window) === 'minimized' ? ' hidden' : ''
  const data =
    jsonAttribute('render-data', renderData) +
    jsonAttribute('errors', prepared.isRendered && prepared.invalidForm?.errors)
  return `${openSection(request, prepared, FRAME_ELEMENT + window.id, title)}${hints}>${bar}${status}<div class="portlet-body"${hidden}>${body}</div><template id="${END_ELEMENT}${window.id}"${data}></template></section>`
}

/** Holds a slow window's place. */
export function slot(request: PortalRequest, prepared: PreparedWindow): string {
  const title = titleOf(request, prepared)
  const bar = prepared.window.hasTitleBar
    ? `<div class="portlet-bar"><h2 class="portlet-title">${title}</h2></div>`
    : ''
  const loading = themeHtml(request, 'window.loading')
  return `${openSection(request, prepared, SLOT_ELEMENT + prepared.window.id, title)} aria-busy="true" data-portlet-slot>${bar}<div class="portlet-body"><p class="portlet-loading">${loading}</p></div></section>`
}

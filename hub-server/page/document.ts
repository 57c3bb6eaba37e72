import { EDITOR_WINDOW } from '../../hub-protocol/messages.js'
import { takeMessages } from '../container/context/flash.js'
import type { Head } from '../container/phases/head.js'
import { runRenderData } from '../container/phases/resource.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import type { Awaitable } from '../definitions/values.js'
import { all, andThen, isPromise, within } from '../support/awaitable.js'
import { toHtml } from '../support/markup.js'
import { printedWindow } from './description.js'
import {
  type Aftermath,
  frame,
  inDialog,
  type PreparedWindow,
  prepareWindows,
  renderBody,
  saveAfterRender,
  slot,
} from './frame.js'
import { renderHead } from './head.js'
import { streamWithLateWindows } from './late-windows.js'
import { titleOf } from './navigation.js'
import { runTemplate } from './template.js'
import { PageContext } from './template-context.js'
import { messagesHtml } from './theme/messages.js'
import { defaultTemplate, printTemplate } from './theme/templates.js'

export interface DocumentOptions {
  /** True when the browser sends no `Sec-Fetch-Site` to this address. */
  needsOrigin: boolean
  aftermath?: Aftermath
}

export interface RenderedDocument {
  heads: Head[]
  /** True if a window has answered "not found". */
  isMissing: boolean
  body: string | ReadableStream<Uint8Array>
  /** For a page with slow windows: resolves when the last is done. It never rejects. */
  finished?: Promise<unknown>
}

function renderFrame(request: PortalRequest, prepared: PreparedWindow, hasBar: boolean): Awaitable<string> {
  const { window } = prepared
  const renderData = window.portlet.definition.renderData && runRenderData(request, window)
  return andThen(renderBody(request, prepared), (body) =>
    renderData
      ? renderData.then((data) => frame(request, prepared, body, hasBar, data))
      : frame(request, prepared, body, hasBar),
  )
}

function layOutDocument(
  request: PortalRequest,
  context: PageContext,
  isPrinted: boolean,
  required: string,
): Awaitable<string> {
  const { page, runtime } = request
  const template = isPrinted ? undefined : (page.definition.template ?? runtime.options.template)
  if (template) return runTemplate(runtime, template, context, { where: `page "${page.definition.path}"`, required })
  const markup = toHtml((isPrinted ? printTemplate : defaultTemplate)(request, context))
  return andThen(markup, (text) => `<!doctype html>${text}`)
}

/** Runs the head and render phases of a whole page. The session is saved by the time that it resolves. */
export async function renderDocument(
  request: PortalRequest,
  { needsOrigin, aftermath }: DocumentOptions,
): Promise<RenderedDocument> {
  const { page, runtime, session } = request
  const printed = printedWindow(request)
  const windows = printed ? [printed] : [...page.windows.values()]
  const messages = printed ? [] : takeMessages(request)
  const { prepared, collected } = await prepareWindows(
    request,
    windows,
    messages.length ? { ...aftermath, messages } : aftermath,
  )

  const done = new Map<string, string>()
  const frames = prepared.map((each) =>
    andThen(renderFrame(request, each, !printed), (markup) => {
      done.set(each.window.id, markup)
      return markup
    }),
  )
  const rendered = all(frames)
  if (isPromise(rendered)) await (printed ? rendered : within<unknown>(runtime.limits.slowWindowMs, rendered, () => {}))

  const indexes = new Map(windows.map(({ id }, index) => [id, index]))
  const late = new Set<Promise<string>>()
  const htmlOf = (id: string): string => {
    const index = indexes.get(id)
    if (index === undefined) return ''
    const own = prepared[index] as PreparedWindow
    if (!done.has(id)) late.add(frames[index] as Promise<string>)
    return inDialog(request, own, done.get(id) ?? slot(request, own))
  }
  const heads = prepared.map((each) => each.head)
  const title = heads.findLast(({ pageTitle }) => pageTitle)?.pageTitle ?? titleOf(page.definition, request.locale)
  const head = renderHead(request, title, collected, { windows, needsOrigin })
  const forPage = messagesHtml(messages.filter(({ window }) => !window))
  const ids = [...indexes.keys()].filter((id) => !page.editing || id !== EDITOR_WINDOW)
  const context = new PageContext(request, { title, head, messages: forPage, windows: ids, htmlOf })
  const document = await layOutDocument(request, context, !!printed, forPage)
  const isMissing = prepared.some((each) => each.isMissing)

  await saveAfterRender(request, prepared)
  session.isSealed = true
  if (done.size === windows.length && !late.size) return { heads, isMissing, body: document }
  // A slow window's renderData may still write to a session that exists.
  const finished = Promise.resolve(rendered)
    .then(() => saveAfterRender(request, prepared))
    .catch(request.records.report)
  return {
    heads,
    isMissing,
    body: late.size ? streamWithLateWindows(request, document, [...late]) : document,
    finished,
  }
}

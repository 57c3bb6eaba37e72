import type { Head } from '../container/phases/head.js'
import { runRenderData } from '../container/phases/resource.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { DefinitionError } from '../definitions/errors.js'
import type { PageDefinition } from '../definitions/page.js'
import type { Awaitable } from '../definitions/values.js'
import { all, andThen, inTime, isPromise, within } from '../support/awaitable.js'
import { toHtml } from '../support/markup.js'
import { printedWindow } from './description.js'
import {
  type Aftermath,
  frame,
  type PreparedWindow,
  prepareWindows,
  renderBody,
  saveAfterRender,
  slot,
} from './frame.js'
import { renderHead } from './head.js'
import { streamWithLateWindows } from './late-windows.js'
import { PageContext, titleOf } from './template-context.js'
import { defaultTemplate, printTemplate } from './theme/templates.js'

export interface DocumentOptions {
  pages: readonly PageDefinition[]
  /** True when the browser sends no `Sec-Fetch-Site` to this address. */
  needsOrigin: boolean
  aftermath?: Aftermath
}

export interface RenderedDocument {
  heads: Head[]
  body: string | ReadableStream<Uint8Array>
  /** For a page with slow windows: resolves when the last is done. It never rejects. */
  finished?: Promise<unknown>
}

function renderFrame(request: PortalRequest, prepared: PreparedWindow, hasBar: boolean): Awaitable<string> {
  const { window } = prepared
  const renderData = window.portlet.definition.renderData ? runRenderData(request, window) : undefined
  return andThen(renderBody(request, prepared), (body) =>
    andThen(renderData, (data) => frame(request, prepared, body, hasBar, data)),
  )
}

/** Runs the head and render phases of a whole page. The session is saved by the time that it resolves. */
export async function renderDocument(
  request: PortalRequest,
  { pages, needsOrigin, aftermath }: DocumentOptions,
): Promise<RenderedDocument> {
  const { page, runtime, session } = request
  const printed = printedWindow(request)
  const windows = printed ? [printed] : [...page.windows.values()]
  const { prepared, collected } = await prepareWindows(request, windows, aftermath)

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
    if (index === undefined || done.has(id)) return done.get(id) ?? ''
    late.add(frames[index] as Promise<string>)
    return slot(request, prepared[index] as PreparedWindow)
  }
  const heads = prepared.map((each) => each.head)
  const title = heads.findLast(({ pageTitle }) => pageTitle)?.pageTitle ?? titleOf(page.definition, request.locale)
  const head = renderHead(request, title, collected, needsOrigin)
  const context = new PageContext(request, pages, { title, head, windows: [...indexes.keys()], htmlOf })
  const template = printed ? undefined : (page.definition.template ?? runtime.options.template)
  const markup = await inTime(
    'The template',
    runtime.limits,
    toHtml(template ? template(context) : (printed ? printTemplate : defaultTemplate)(request, context)),
  )
  if (template && !markup.includes(head)) {
    throw new DefinitionError([
      `The template of page "${page.definition.path}" must give html that has page.head in its <head>`,
    ])
  }
  const document = template && /^\s*<!doctype/i.test(markup) ? markup : `<!doctype html>${markup}`

  await saveAfterRender(request, prepared)
  session.isSealed = true
  if (done.size === windows.length && !late.size) return { heads, body: document }
  // A slow window's renderData may still write to a session that exists.
  const finished = Promise.resolve(rendered)
    .then(() => saveAfterRender(request, prepared))
    .catch((error) => runtime.report(error, { phase: 'request', request: request.raw }))
  return { heads, body: late.size ? streamWithLateWindows(request, document, [...late]) : document, finished }
}

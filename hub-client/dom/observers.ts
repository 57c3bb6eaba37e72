import { applyFields, followLink, toCrLf } from '../../hub-protocol/link.js'
import type { WindowInfo } from '../../hub-protocol/page-state.js'
import { isHubKey } from '../../hub-protocol/page-url.js'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import { addValue, type Pair } from '../../hub-protocol/query.js'
import { FORM_FIELD, PARAMETER } from '../../hub-protocol/request.js'
import type { Address } from '../address.js'
import { ignore } from '../errors.js'
import { formAttribute, readForm, type Submission, type Submitter } from '../forms.js'
import type { Work } from '../operations.js'
import type { Page } from '../page.js'
import { readSubmitted } from './controls.js'
import { frameOf } from './elements.js'
import { toPageUrl } from './links.js'
import type { Windows } from './windows.js'

const LEAVING_MS = 10_000

/** Sends the links and forms of windows that have no client through the hub, until `signal` aborts. */
export function observeLinksAndForms(page: Page, windows: Windows, signal: AbortSignal): void {
  const submitting = new Set<string>()

  /** In an app, the hash and the rest of the address are the app's business. */
  const ownAddress = (): Address | undefined => (page.description.stamp ? page.address : undefined)

  /** Takes the event from the browser, and gives the window's id, if this is a `kind` of URL that the hub can follow. */
  const claim = (event: Event, link: URLSearchParams, kind: string | null, target: string): string | undefined => {
    const id = link.get('hub-window') ?? ''
    const opensHere = /^(|_self)$/i.test(
      target || (document.querySelector<HTMLBaseElement>('base[target]')?.target ?? ''),
    )
    const optedOut = [...event.composedPath(), (event as SubmitEvent).submitter].some(
      (node) => node instanceof Element && Element.prototype.hasAttribute.call(node, 'data-portlet-reload'),
    )
    if (event.defaultPrevented || !opensHere || optedOut) return
    if (link.get('hub-do') !== kind || link.has('hub-login') || !windows.isManaged(id)) return
    event.preventDefault()
    return id
  }

  const run = (id: string, hash: string, work: Work): Promise<void> =>
    windows
      .track([id], page.operations.run(id, work, true))
      .then(async () => {
        if (hash && ownAddress()) history.replaceState(history.state, '', new URL(hash, location.href))
        await windows.shown
        if (hash) document.getElementById(decodeURIComponent(hash.slice(1)))?.scrollIntoView()
      })
      .catch(ignore)

  const navigate = (id: string, link: URLSearchParams, hash: string, fields: Pair[] = []): Promise<void> =>
    run(id, hash, () => {
      const state = applyFields(followLink(page.windows, page.state, link), page.windows.get(id) as WindowInfo, fields)
      return page.change(state, { caller: id })
    })

  const onClick = (event: MouseEvent): void => {
    const anchor = event
      .composedPath()
      .find((node) => node instanceof HTMLAnchorElement || node instanceof HTMLAreaElement)
    // If another script has emptied the query, a link within the document would look like Back to the default state.
    if (anchor?.getAttribute('href')?.[0] === '#') ownAddress()?.write(page.state, true)
    if (event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return
    const url = anchor && !anchor.hasAttribute('download') && toPageUrl(page, anchor.href)
    if (!url) return
    const id = claim(event, url.searchParams, null, anchor.target)
    if (id) navigate(id, url.searchParams, url.hash)
  }

  const onSubmit = async (event: SubmitEvent): Promise<void> => {
    const form = event.target as HTMLFormElement
    const submitter = event.submitter as Submitter | null
    const method = formAttribute(form, submitter, 'method').toLowerCase()
    const target = formAttribute(form, submitter, 'target')
    const url = toPageUrl(page, formAttribute(form, submitter, 'action'))
    if (!url || method === 'dialog') return
    let submission: Submission
    try {
      submission = readForm(form, submitter)
    } catch {
      // The hub can't send this form, but the browser can.
      return
    }
    const isPost = method === 'post'
    const fields = submission.fields as Pair[]
    const link = new URLSearchParams((!isPost && fields.find(([name]) => name === FORM_FIELD)?.[1]) || url.search)
    const id = claim(event, link, isPost ? 'action' : null, target)
    if (!id) return
    const submitted = readSubmitted(frameOf(id) ?? form, form)

    if (!isPost) {
      windows.submitted.set(id, submitted)
      const own = fields.filter(([name]) => name !== FORM_FIELD)
      return navigate(
        id,
        link,
        url.hash,
        own.map(([name, value]) => [name, toCrLf(value)]),
      )
    }

    const parameters: PortletParameters = Object.create(null)
    for (const [key, value] of link) {
      const name = key.slice(PARAMETER.length)
      if (key.startsWith(PARAMETER)) parameters[name] = addValue(parameters[name] ?? [], value)
    }
    // What the portlet appended to its action URL.
    fields.unshift(...[...link].filter(([key]) => !isHubKey(page.windows, key)))
    // A double click sends the same thing twice. Anything else is a new action, and waits its turn.
    const identity = JSON.stringify([id, parameters, fields, [...submitted]])
    if (submitting.has(identity)) return
    submitting.add(identity)
    let isLeaving = false
    await run(id, url.hash, async (operation) => {
      const call = page.call(id, operation, followLink(page.windows, page.state, link))
      const reply = await page.transport.action(call, parameters, submission)
      isLeaving = !!reply.redirect
      return () => {
        if (reply.windows) windows.submitted.set(id, submitted)
        page.receive(id, reply)
      }
    })
    // The page stays while a redirect's target loads, and for good if that is a download.
    if (isLeaving) setTimeout(() => submitting.delete(identity), LEAVING_MS)
    else submitting.delete(identity)
  }

  // On the window, so that the page's own handlers come first and may prevent the default.
  addEventListener('click', onClick, { signal })
  addEventListener('submit', onSubmit, { signal })
  addEventListener('pagehide', () => submitting.clear(), { signal })
}

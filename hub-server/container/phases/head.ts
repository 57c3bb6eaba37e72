import { assert, toText } from '../../../hub-protocol/checks.js'
import { lowerCaseSet } from '../../definitions/checks/portlet.js'
import { isDependency } from '../../definitions/checks/rules.js'
import type { HeadContext } from '../../definitions/contexts.js'
import type { Awaitable, Dependency } from '../../definitions/values.js'
import { andThen, recover } from '../../support/awaitable.js'
import { toCookie } from '../../support/cookies.js'
import type { HttpError } from '../../support/http-error.js'
import { toHtml } from '../../support/markup.js'
import { toAscii } from '../../support/text.js'
import { MarkupContext } from '../context/context.js'
import { withRecord } from '../context/record.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { Invocation } from '../request/invocation.js'
import { noteTopics } from '../request/live-windows.js'
import type { PortalRequest } from '../request/portal-request.js'

/** What one window's `head` asked for. */
export interface Head {
  title?: string
  pageTitle?: string
  status?: number
  /** By lower-case name. */
  headers: Map<string, string>
  cookies: string[]
  dependencies: Dependency[]
  nextModes?: string[]
  markup?: string
  /** Why the window can't be shown. */
  failure?: HttpError
}

const emptyHead = (): Head => ({ headers: new Map(), cookies: [], dependencies: [] })
const NO_HEAD = emptyHead()

/** A page has a body, and these say how the portal's own is sent. */
const BODILESS_STATUSES = [204, 205, 304]
const FRAMING_HEADERS = /^(content-(type|length|encoding)|transfer-encoding)$/i

const headMembers = (head: Head): Omit<HeadContext, keyof MarkupContext<'head'>> => ({
  setTitle(title) {
    head.title = toText(title, 'A title')
  },
  setPageTitle(title) {
    head.pageTitle = toText(title, 'A title')
  },
  setStatus(status) {
    const isValid = Number.isInteger(status) && status >= 200 && status <= 599 && !BODILESS_STATUSES.includes(status)
    assert(isValid, `A page can't have the status ${status}`)
    head.status = status
  },
  setHeader(name, value) {
    assert(
      /^[\w!#$%&'*+.^`|~-]+$/.test(name) && !FRAMING_HEADERS.test(name),
      `A portlet can't set the header "${name}"`,
    )
    const text = toAscii(toText(value, `The value of header "${name}"`))
    if (name.toLowerCase() === 'set-cookie') head.cookies.push(text)
    else head.headers.set(name.toLowerCase(), text)
  },
  setCookie(name, value, options) {
    head.cookies.push(toCookie(name, value, options))
  },
  addDependency(dependency) {
    assert(isDependency(dependency), 'A dependency needs a name, and may have a scope, a version and markup')
    head.dependencies.push(dependency)
  },
  setNextModes(modes) {
    head.nextModes = lowerCaseSet(modes)
  },
})

/** It runs `load` too, so that a missing record gives the page its status, and `refreshOn`. It never throws: a head that fails asks for nothing, and its window shows an error. */
export function runHead(request: PortalRequest, window: PortletWindow): Awaitable<Head> {
  const { definition } = window.portlet
  const { refreshOn } = definition
  if (!definition.head && !definition.load && typeof refreshOn !== 'function') return NO_HEAD
  const head = emptyHead()
  const invocation = new Invocation(request, window, 'head')
  const c = Object.assign(new MarkupContext<'head'>(invocation), headMembers(head))
  const listen = (): unknown =>
    typeof refreshOn === 'function' && andThen(refreshOn(c), (names) => noteTopics(request, window, names))
  const handler = (): unknown => andThen(listen(), () => definition.head?.(c))
  return recover<Head>(
    () => andThen(invocation.run(c, withRecord(invocation, handler), toHtml), (markup) => ({ ...head, markup })),
    (failure) => ({ ...emptyHead(), failure: failure as HttpError }),
  )
}

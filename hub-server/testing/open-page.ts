import { FRAME_ELEMENT } from '../../hub-protocol/messages.js'
import { readWindow, type WindowInfo } from '../../hub-protocol/page-state.js'
import { decodeState } from '../../hub-protocol/page-url.js'
import { parseQuery } from '../../hub-protocol/query.js'
import type { RenderState } from '../../hub-protocol/render-state.js'
import { type FormValues, fieldsOf, fillForm, isSubmitButton } from './fill-form.js'
import { createHarness, pickWindow, type TestOptions, type TestPortal } from './harness.js'
import { parsePage, readDescription, textOf } from './parse-page.js'
import type { TestSubject } from './subject.js'

/** A page in a browser with JavaScript off. A window id may be left off when the page has one window. */
export interface TestPage extends TestPortal {
  readonly status: number
  readonly headers: Headers
  /** The path and query, or the whole URL after a link or redirect to another site, which is not loaded. */
  readonly url: string
  readonly html: string
  /** The texts that `c.flash` has put on this page. */
  readonly messages: string[]
  /** The element that holds the portlet's markup. */
  element(windowId?: string): Element
  /** The text of that element, with white space folded. */
  text(windowId?: string): string
  state(windowId?: string): RenderState
  goto(url: string): Promise<void>
  /** Follows the one link, or presses the one submit button, that has this text or `aria-label`. */
  click(label: string, options?: { window?: string }): Promise<void>
  /** Fills in the one form that has these fields, and submits it with the named button or its first. */
  submit(values?: FormValues, options?: { window?: string; button?: string }): Promise<void>
  /** Sends any request with the page's cookies, and stays on the page. */
  fetch(url: string, init?: RequestInit): Promise<Response>
}

const ORIGIN = 'http://localhost'
const MOST_REDIRECTS = 20

const labelsOf = (element: Element): (string | null)[] => [
  textOf(element),
  element.getAttribute('aria-label'),
  element.localName === 'input' ? element.getAttribute('value') : null,
]

const listOf = (what: string, names: (string | null | undefined)[]): string =>
  `The ${what} are: ${
    [...new Set(names)]
      .filter(Boolean)
      .map((name) => `"${name}"`)
      .join(', ') || 'none'
  }`

/**
 * Opens a page of a real portal, with no socket and no JavaScript. It needs the package happy-dom.
 *
 * @example
 * const page = await openPage(counter)
 * await page.click('Add one')
 * expect(page.text()).toContain('Count: 1')
 */
export async function openPage(subject: TestSubject, options: TestOptions = {}): Promise<TestPage> {
  const { shared, send, firstPath, leaveFor, setWindows } = createHarness(subject, options)
  let address = new URL(ORIGIN)
  let document: ParentNode
  let errorsBefore = 0

  /** What a test can't find is often missing because the portlet threw. */
  const failure = (message: string): Error => {
    const thrown = shared.errors.slice(errorsBefore)
    return thrown.length
      ? new Error(`${message}. The portal reported: ${thrown[0]}`, { cause: thrown[0] })
      : new Error(message)
  }
  const only = <T>(found: T[], what: string, hint: () => string): T => {
    if (found.length === 1) return found[0] as T
    if (found.length) throw new Error(`The page has ${found.length} ${what}: name the window, or tell them apart`)
    const status = page.status < 400 ? '' : `, and answered ${page.status}`
    throw failure(`The page has no ${what}${status}. ${hint()}`)
  }

  // Another site has no links here, so a test's path always means the portal.
  const resolve = (url: string): URL => new URL(url, address.origin === ORIGIN ? address : ORIGIN)
  const fetchUrl: TestPage['fetch'] = (url, init) => send(new Request(resolve(url), init))

  const load = async (url: string, init?: RequestInit): Promise<void> => {
    const visit = (init?: RequestInit): Promise<Response> => {
      leaveFor(address)
      return fetchUrl(address.href, init)
    }
    errorsBefore = shared.errors.length
    address = resolve(url)
    let response = address.origin === ORIGIN ? await visit(init) : new Response()
    for (let count = 0; response.status >= 300 && response.status < 400 && response.headers.has('location'); count++) {
      if (count === MOST_REDIRECTS) throw new Error(`${url} redirects more than ${MOST_REDIRECTS} times`)
      address = new URL(response.headers.get('location') as string, address)
      if (address.origin !== ORIGIN) break
      response = await visit()
    }
    const html = await response.text()
    document = await parsePage(html)
    setWindows(readDescription(document)?.windows.map(({ id }) => id) ?? [])
    const messages = [...document.querySelectorAll('.portlet-message')].map(textOf)
    const shownUrl = address.origin === ORIGIN ? address.href.slice(ORIGIN.length) : address.href
    Object.assign(page, { status: response.status, headers: response.headers, url: shownUrl, html, messages })
  }

  const windowOf = (id: string | undefined): { window: WindowInfo; all: WindowInfo[]; state: string } => {
    const description = readDescription(document)
    if (!description)
      throw failure(`${page.url} is not a portal page. It answered ${page.status}: ${page.html.slice(0, 300)}`)
    const chosen = pickWindow(
      description.windows.map((each) => each.id),
      id,
    )
    return {
      window: description.windows.find((each) => each.id === chosen) as WindowInfo,
      all: description.windows,
      state: description.state,
    }
  }
  const frameOf = (id: string | undefined): Element => {
    const elementId = FRAME_ELEMENT + windowOf(id).window.id
    return only(
      [...document.querySelectorAll('.portlet')].filter((frame) => frame.id === elementId),
      `frames with the id "${elementId}"`,
      () => 'Its template leaves the window out, or another window is in print mode',
    )
  }
  const within = (id: string | undefined, selector: string): Element[] => [
    ...(id === undefined ? document : frameOf(id)).querySelectorAll(selector),
  ]

  const submitForm = (form: Element, submitter: Element | undefined, values: FormValues): Promise<void> => {
    const attribute = (name: string): string => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ''
    const isPost = attribute('method').toLowerCase() === 'post'
    const body =
      isPost && attribute('enctype').toLowerCase() === 'multipart/form-data' ? new FormData() : new URLSearchParams()
    for (const [name, value] of fillForm(fieldsOf(document, form), submitter, values)) {
      body.append(name, (typeof value === 'string' || body instanceof FormData ? value : value.name) as string)
    }
    const target = new URL(attribute('action'), address)
    if (!isPost) target.search = body.toString()
    return load(target.href, isPost ? { method: 'POST', body } : undefined)
  }
  const buttonsOf = (form: Element): Element[] => fieldsOf(document, form).filter(isSubmitButton)

  const page = Object.assign(shared, {
    element: (id) => frameOf(id).querySelector('.portlet-body') as Element,
    text: (id) => textOf(page.element(id)),
    state(id) {
      const { window, all, state } = windowOf(id)
      return readWindow(decodeState(new Map(all.map((each) => [each.id, each])), parseQuery(state)), window)
    },
    fetch: fetchUrl,
    goto: (url) => load(url),
    async click(label, { window } = {}) {
      const links = within(window, 'a[href]:not([hidden])').map((link) => ({ element: link, form: undefined }))
      const buttons = within(window, 'form').flatMap((form) => buttonsOf(form).map((element) => ({ element, form })))
      const labelled = [...links, ...buttons].filter(({ element }) => labelsOf(element).includes(label))
      // The portlet's own "Help" goes before the title bar's.
      const own = labelled.filter(({ element }) => element.closest('.portlet-body'))
      const { element, form } = only(own.length ? own : labelled, `links or buttons labelled "${label}"`, () =>
        listOf(
          'labels',
          [...links, ...buttons].map(({ element }) => labelsOf(element).find(Boolean)),
        ),
      )
      await (form ? submitForm(form, element, {}) : load(element.getAttribute('href') as string))
    },
    async submit(values = {}, { window, button } = {}) {
      const names = Object.keys(values)
      const pressed = (form: Element): Element | undefined =>
        buttonsOf(form).find((element) => button === undefined || labelsOf(element).includes(button))
      const fits = (form: Element): boolean =>
        names.every((name) =>
          fieldsOf(document, form).some((field) => [name, `${name}[]`].includes(field.getAttribute('name') ?? '')),
        ) &&
        (button === undefined || !!pressed(form))
      const wanted = [...names.map((name) => `field "${name}"`), ...(button ? [`button "${button}"`] : [])]
      const form = only(
        within(window, 'form').filter(fits),
        wanted.length ? `forms with ${wanted.join(' and ')}` : 'forms',
        () =>
          listOf(
            'fields and buttons',
            within(window, 'form')
              .flatMap((each) => fieldsOf(document, each))
              .map((field) => (isSubmitButton(field) ? labelsOf(field).find(Boolean) : field.getAttribute('name'))),
          ),
      )
      await submitForm(form, pressed(form), values)
    },
  } satisfies Partial<TestPage>) as TestPage
  await load(firstPath)
  return page
}

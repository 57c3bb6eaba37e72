import { attribute, matches } from '../support/elements.js'
import { pageNonce } from '../support/parse.js'
import { takeOnload, writers } from './hooks.js'
import { Written } from './written.js'

/** A file that is given up after this time has stalled. */
export const STALLED_MS = 2000

/** How browsers say that a name or a custom element is there already, which it wouldn't be after a page load. */
const CLASH = /already been (declared|used|defined)|redeclaration|duplicate variable|multiple custom elements/

/** A browser would join a new request for one of these URLs to the one that hangs. */
const stalled = new Set<string>()
let modules = 0

export interface Circumstances {
  timeout: number
  /** Asks for a page load, since a script can't work as it would on one. False if there will be none. */
  reload(): boolean
}

const typeOf = (script: Element): string => attribute(script, 'type').trim().toLowerCase()

export const isExecutable = (element: Element): boolean =>
  element.localName === 'script' &&
  /^(|module|importmap|.*(java|ecma)script)$/.test(typeOf(element)) &&
  !matches(element, '[nomodule]:not([type=module])')

/** One without the nonce stays inert, since under `strict-dynamic` the browser would trust whatever we insert. */
export const mayRun = (element: Element, nonce: string | undefined): boolean =>
  isExecutable(element) && (!nonce || ((element as HTMLElement).nonce || attribute(element, 'nonce')) === nonce)

export const isAsync = (element: Element): boolean => matches(element, 'script[async]:is([src],[type=module])')

export const isDeferred = (element: Element): boolean => matches(element, 'script:is([defer][src],[type=module])')

export const STYLESHEET = 'link[rel~=stylesheet][href]:not([disabled])'

/** Tells whether a script or a stylesheet has loaded in time. */
export const whenLoaded = (element: Element, timeout: number): Promise<boolean> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, timeout, false)
    for (const type of ['load', 'error']) {
      element.addEventListener(type, () => {
        clearTimeout(timer)
        resolve(type === 'load')
      })
    }
  })

/** One run of a script element that came inert. */
export class Script {
  readonly element: HTMLScriptElement
  readonly #inert: HTMLScriptElement
  readonly #circumstances: Circumstances
  #written: Written | undefined
  #hasClashed = false
  /** Set while its file is on the way. */
  #startedAt: number | undefined

  constructor(inert: HTMLScriptElement, circumstances: Circumstances) {
    this.#inert = inert
    this.#circumstances = circumstances
    const element = document.createElementNS(inert.namespaceURI, 'script') as HTMLScriptElement
    for (const each of inert.attributes) element.setAttributeNode(each.cloneNode() as Attr)
    this.element = Object.assign(element, { nonce: inert.nonce, textContent: inert.textContent })
    if (stalled.has(inert.src)) element.src += `${inert.src.includes('?') ? '&' : '?'}retry=${Date.now()}`
  }

  /** Resolves when it has run, and so have the scripts that it wrote. False if its file didn't come. */
  async run(): Promise<boolean> {
    const { element } = this
    const watching = new AbortController()
    addEventListener('error', (event) => this.#noteError(event), { signal: watching.signal })
    writers.set(element, (html) => {
      this.#written ??= new Written(element)
      this.#written.add(html)
    })
    const done = this.#whenDone(watching.signal)
    takeOnload()
    this.#inert.replaceWith(element)
    const hasLoaded = !done || (await done)
    watching.abort()
    takeOnload(element)
    if (hasLoaded) this.#startedAt = undefined
    else this.cancel()
    await this.#finish()
    return hasLoaded
  }

  /** A script that is only removed still runs when its file comes. One in another document doesn't. */
  cancel(): void {
    if (this.#startedAt === undefined) return
    if (performance.now() - this.#startedAt >= STALLED_MS) stalled.add(this.#inert.src)
    this.#startedAt = undefined
    this.element.replaceWith(this.#inert)
    new Document().adoptNode(this.element)
  }

  #whenDone(signal: AbortSignal): Promise<boolean> | undefined {
    const { element } = this
    const isFile = matches(element, '[src],[href]')
    if (!isFile && typeOf(element) !== 'module') return
    this.#startedAt = performance.now()
    if (!isFile) {
      // An inline module has no load event, so it says itself when its imports have run. If one throws, it never starts.
      const name = `portlet-hub-module-${++modules}`
      element.prepend(`dispatchEvent(new Event('${name}'));`)
      for (const type of [name, 'error']) addEventListener(type, () => this.#moduleStarted(), { signal })
    }
    return whenLoaded(element, this.#circumstances.timeout)
  }

  #moduleStarted(): void {
    // After the module's own code.
    setTimeout(() => this.element.dispatchEvent(new Event('load')))
  }

  #noteError(event: ErrorEvent): void {
    if (!CLASH.test(event.message) || (document.currentScript ?? this.element) !== this.element) return
    const canMend = !this.element.src && event.error instanceof SyntaxError && !this.element.text.startsWith('{')
    if (this.#circumstances.reload()) event.preventDefault()
    else if (canMend) {
      event.preventDefault()
      this.#hasClashed = true
    }
  }

  async #finish(): Promise<void> {
    const { element } = this
    if (this.#hasClashed) {
      // In a block, its declarations hide the old ones.
      element.text = `{${element.text}\n}`
      await new Script(element, this.#circumstances).run()
    }
    if (this.#written?.close() === false) this.#circumstances.reload()
    for (const inert of this.#written?.scripts ?? []) {
      if (mayRun(inert, pageNonce())) await new Script(inert, this.#circumstances).run()
    }
  }
}

import type { ReadableAtom } from 'nanostores'
import { CLIENT_HOST, type ClientHost } from '../../../hub-protocol/client-host.js'
import { Client } from '../../api/client.js'
import type { PortletClient } from '../../api/define-client.js'
import { createPortletInit } from '../../api/portlet-init.js'
import type { Page } from '../../model/page.js'
import { createStore, setValues } from '../../model/store.js'
import { ScriptOrigin } from '../scripts/origin.js'
import { endOf } from './frames.js'

/** A browser remembers a failed import, so the next try needs another URL. */
const failures = new Map<string, number>()

const findHost = (): ClientHost | undefined => (document as { [CLIENT_HOST]?: ClientHost })[CLIENT_HOST]

async function importClient(url: string): Promise<PortletClient> {
  const tries = failures.get(url)
  const target = tries && /^http/.test(url) ? `${url}${url.includes('?') ? '&' : '?'}retry=${tries}` : url
  try {
    const module = await (findHost()?.load(url) ?? import(/* @vite-ignore */ /* webpackIgnore: true */ target))
    if (typeof module.default === 'function') return module.default
    throw new TypeError(`The default export of ${url} must be defineClient(…)`)
  } catch (error) {
    failures.set(url, (tries ?? 0) + 1)
    throw error
  }
}

/** One run of a portlet's `client`, on one markup. */
export class ModuleClient {
  /** The portlet mode of that markup. */
  readonly mode: string
  readonly hasData: boolean
  readonly #frame: HTMLElement
  readonly #signal: AbortSignal
  readonly #$data: ReadableAtom<unknown>
  #hasStarted = false

  /** `signal` aborts when the markup goes. */
  constructor(frame: HTMLElement, signal: AbortSignal) {
    const text = endOf(frame)?.dataset.clientData
    this.mode = frame.dataset.portletMode ?? ''
    this.hasData = text !== undefined
    this.#frame = frame
    this.#signal = signal
    this.#$data = createStore(text && JSON.parse(text))
  }

  /** Until then, and if it fails, the window is updated like any other. */
  get isRunning(): boolean {
    return this.#hasStarted && !this.#signal.aborted
  }

  /** `onFailure` is for the visitor. The developer gets the error as an uncaught one. */
  start(page: Page, onFailure: () => void): void {
    const start = this.#run(page, onFailure).catch((error) => this.#fail(error, onFailure))
    findHost()?.onStart(start)
  }

  setData(data: unknown): void {
    setValues([[this.#$data, data]])
  }

  async #run(page: Page, onFailure: () => void): Promise<void> {
    const signal = this.#signal
    const { portletClient = '', portletWindow: id = '' } = this.#frame.dataset
    const run = await importClient(new URL(portletClient, new URL(page.description.url, location.href)).href)
    if (signal.aborted) return
    const element = this.#frame.querySelector(':scope > .portlet-body') as HTMLElement
    const client = new Client(page, id, new ScriptOrigin(signal, true, [], id))
    const portlet = createPortletInit(client, () => globalThis.event)
    this.#hasStarted = true
    // An async client may run for as long as its markup does.
    Promise.resolve(run({ element, portlet, $data: this.#$data, signal })).catch((error) =>
      this.#fail(error, onFailure),
    )
  }

  #fail(error: unknown, onFailure: () => void): void {
    if (this.#signal.aborted) return
    this.#hasStarted = false
    onFailure()
    const host = findHost()
    if (host) host.onError(error)
    else reportError(error)
  }
}

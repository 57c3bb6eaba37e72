import { assert, toText } from '../../hub-protocol/checks.js'
import { parseState, type WindowInfo, writeWindow } from '../../hub-protocol/page-state.js'
import { copyClientParameters, type PortletParameters } from '../../hub-protocol/parameters.js'
import type { RenderState, RenderStateInit } from '../../hub-protocol/render-state.js'
import { ACTION_NAMES, type Cacheability, PAGE } from '../../hub-protocol/request.js'
import { type Origin, STATE_CHANGE } from '../model/listeners.js'
import type { Outcome, Work } from '../model/operations.js'
import type { Page } from '../model/page.js'
import { startPartialAction } from '../model/partial-action.js'
import { hubError, ignore, namedError } from '../support/errors.js'
import { findSubmitter, isForm, readForm, toSubmission } from '../support/forms.js'
import type { PartialActionInit, SubmitResult } from '../support/types.js'

/** One registration of one window's client. Its arguments have been counted, but not checked. */
export class Client {
  readonly page: Page
  readonly id: string
  readonly origin: Origin | undefined

  constructor(page: Page, id: string, origin: Origin | undefined = page.view?.originOf(id)) {
    this.page = page
    this.id = id
    this.origin = origin
  }

  /** An app's hub may have moved to a page without it. */
  get window(): WindowInfo {
    return this.page.windowOf(this.id)
  }

  removeListener(handle: string): void {
    const { listeners, operations } = this.page
    const { id } = this
    const wasOwned = listeners.has(id, STATE_CHANGE)
    listeners.remove(id, handle)
    const { latest } = operations
    if (wasOwned && !listeners.has(id, STATE_CHANGE) && latest?.abandonFor === id) latest.end(ignore)
  }

  setState(source: RenderStateInit): Promise<void> {
    const state = parseState(this.window, source)
    this.#assertReady()
    const outcome = this.#changeTo(state)
    return this.page.operations.run(this.window.id, () => outcome)
  }

  updateState(change: (state: RenderState) => unknown, replace?: boolean): Promise<void> {
    assert(typeof change === 'function', 'Expected a function that changes the state')
    const work = (): Outcome => {
      const state = this.page.read(this.window.id)
      const result = change(state) as RenderState | undefined
      assert(!(result instanceof Promise), 'Expected a function that changes the state at once, not an async one')
      return this.#changeTo(parseState(this.window, result?.parameters ? result : state), replace)
    }
    return this.page.operations.run(this.window.id, work, true)
  }

  /** `event` is the click or submit that is being handled. */
  action(args: unknown[], event: Event | undefined): Promise<void> {
    const { page } = this
    const { id } = this.window
    const [form, secondForm] = args.filter(isForm)
    const [source = {}, secondSource] = args.filter((arg) => arg !== undefined && !isForm(arg))
    assert(!secondForm && secondSource === undefined, 'Expected one form and one set of parameters at most')
    const parameters = copyClientParameters(source)
    const submission = form && readForm(form, findSubmitter(form, event))
    this.#assertReady()
    return page.operations.run(id, async (operation) => {
      const reply = await page.transport.action(page.call(id, operation), parameters, submission)
      return () => page.receive(id, reply)
    })
  }

  submit(name: unknown, source: unknown, event: Event | undefined): Promise<SubmitResult> {
    const { page } = this
    const { id } = this.window
    const { transport } = page
    const parameters: PortletParameters =
      toText(name, 'An action name') === 'default' ? {} : { [ACTION_NAMES[0]]: [name as string] }
    const submission = toSubmission(source, event)
    let result: SubmitResult
    const work: Work = async (operation) => {
      if (page.transport !== transport) throw hubError('outdated', 'The hub moved to another address first')
      const reply = await transport.action({ ...page.call(id, operation), takesErrors: true }, parameters, submission)
      const { refused, messages } = reply
      result = { ok: !refused, errors: refused ?? {}, ...(messages && { messages }) }
      return () => page.receive(id, reply)
    }
    const done = page.operations.run(id, work, true)
    return (page.view?.showWhile(id, done) ?? done).then(() => result)
  }

  partialAction(source: unknown = {}): Promise<PartialActionInit> {
    const parameters = copyClientParameters(source)
    this.#assertReady()
    return startPartialAction(this.page, this.window.id, parameters)
  }

  resourceUrl(parameters?: unknown, cacheability?: Cacheability | null, resourceId?: unknown): Promise<string> {
    const { transport, state } = this.page
    const id = resourceId == null ? undefined : toText(resourceId, 'A resource id')
    return Promise.resolve(
      transport.resourceUrl(state, this.window, copyClientParameters(parameters ?? {}), cacheability ?? PAGE, id),
    )
  }

  #assertReady(): void {
    const { id } = this.window
    if (this.page.operations.$busy.get())
      throw namedError('AccessDeniedException', 'The hub is busy: await whenIdle() first, or use updateState()')
    if (!this.page.isInitialized(id))
      throw namedError('NotInitializedException', `Add a ${STATE_CHANGE} listener for "${id}" first`)
  }

  #changeTo(state: RenderState, replace?: boolean): Outcome {
    const { page, window } = this
    return page.change(writeWindow(new Map(page.state), window, state), { caller: window.id, replace })
  }
}

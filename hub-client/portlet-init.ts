import { assert, toText } from '../hub-protocol/checks.js'
import { parseState, readWindow, type WindowInfo, writeWindow } from '../hub-protocol/page-state.js'
import { copyParameters } from '../hub-protocol/parameters.js'
import { RenderState, type RenderStateInit } from '../hub-protocol/render-state.js'
import { type Cacheability, FULL, PAGE, PORTLET } from '../hub-protocol/request.js'
import { ignore, namedError } from './errors.js'
import { findSubmitter, isForm, readForm } from './forms.js'
import { STATE_CHANGE } from './listeners.js'
import type { Outcome } from './operations.js'
import type { Page } from './page.js'
import { startPartialAction } from './partial-action.js'
import type { PortletInit } from './types.js'

/** The standard counts arguments. `takes` says which ones the function wants. */
export const withArity =
  <Args extends unknown[], Result>(takes: string, least: number, most: number, run: (...args: Args) => Result) =>
  (...args: Args): Result => {
    assert(args.length >= least && args.length <= most, `Expected ${takes}, but got ${args.length} arguments`)
    return run(...args)
  }

/** `currentEvent` gives the click or submit that is being handled. */
export function createPortletInit(page: Page, window: WindowInfo, currentEvent: () => Event | undefined): PortletInit {
  const { id } = window
  const { listeners, operations, transport } = page
  const isInProgress = operations.$busy.get

  const assertReady = (): void => {
    if (isInProgress()) {
      throw namedError('AccessDeniedException', 'The hub is busy: await whenIdle() first, or use updateState()')
    }
    if (!page.isInitialized(id)) {
      throw namedError('NotInitializedException', `Add a ${STATE_CHANGE} listener for "${id}" first`)
    }
  }

  const changeTo = (state: RenderState, replace?: boolean): Outcome =>
    page.change(writeWindow(new Map(page.state), window, state), { caller: id, replace })

  const setRenderState = withArity('a render state', 1, 1, (source: RenderStateInit) => {
    const state = parseState(window, source)
    assertReady()
    const outcome = changeTo(state)
    return operations.run(id, () => outcome)
  })

  return {
    portletModes: [...window.modes],
    windowStates: [...window.windowStates],
    constants: {
      VIEW: 'view',
      EDIT: 'edit',
      HELP: 'help',
      NORMAL: 'normal',
      MINIMIZED: 'minimized',
      MAXIMIZED: 'maximized',
      FULL,
      PORTLET,
      PAGE,
    },

    addEventListener: withArity('a type and a listener', 2, 2, (type: string, listener: unknown) =>
      listeners.add(id, type, listener),
    ),
    removeEventListener: withArity('a handle', 1, 1, (handle: string) => {
      const owned = listeners.has(id, STATE_CHANGE)
      listeners.remove(id, handle)
      const { latest } = operations
      if (owned && !listeners.has(id, STATE_CHANGE) && latest?.abandonFor === id) latest.end(ignore)
    }),
    dispatchClientEvent: withArity('a type and a payload', 2, 2, listeners.dispatch),

    newState: withArity('a render state or nothing', 0, 1, (state?: RenderStateInit) => new RenderState(state)),
    newParameters: withArity('parameters or nothing', 0, 1, (parameters: unknown = {}) => copyParameters(parameters)),

    setRenderState,
    setPortletState: setRenderState,
    action: withArity('parameters and a form at most', 0, 2, (...args: unknown[]) => {
      const [form, secondForm] = args.filter(isForm)
      const [source = {}, secondSource] = args.filter((arg) => arg !== undefined && !isForm(arg))
      assert(!secondForm && secondSource === undefined, 'Expected one form and one set of parameters at most')
      const parameters = copyParameters(source)
      const submission = form && readForm(form, findSubmitter(form, currentEvent()))
      assertReady()
      return operations.run(id, async (operation) => {
        const reply = await transport.action(page.call(id, operation), parameters, submission)
        return () => page.receive(id, reply)
      })
    }),
    startPartialAction: withArity('parameters or nothing', 0, 1, (source: unknown = {}) => {
      const parameters = copyParameters(source)
      assertReady()
      return startPartialAction(page, id, parameters)
    }),
    createResourceUrl: withArity(
      'parameters, a cacheability and a resource id at most',
      0,
      3,
      (parameters?: unknown, cacheability?: Cacheability | null, resourceId?: unknown) =>
        Promise.resolve(
          transport.resourceUrl(
            page.state,
            window,
            copyParameters(parameters ?? {}),
            cacheability ?? PAGE,
            resourceId == null ? undefined : toText(resourceId, 'A resource id'),
          ),
        ),
    ),
    isInProgress,

    get $state() {
      return page.stateStore(id)
    },
    $busy: operations.$busy,
    whenIdle: operations.whenIdle,
    updateState(change, options) {
      assert(typeof change === 'function', 'Expected a function that changes the state')
      const work = (): Outcome => {
        const state = readWindow(page.state, window)
        const result = change(state) as RenderState | undefined
        assert(!(result instanceof Promise), 'Expected a function that changes the state at once, not an async one')
        return changeTo(parseState(window, result?.parameters ? result : state), options?.replace)
      }
      return operations.run(id, work, true)
    },
    refresh() {
      assert(page.view, 'refresh() needs enhance(hub) from portlet-hub/dom')
      return page.view.refresh(id)
    },
  }
}

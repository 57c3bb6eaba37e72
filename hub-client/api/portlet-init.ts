import { assert } from '../../hub-protocol/checks.js'
import { copyClientParameters } from '../../hub-protocol/parameters.js'
import { RenderState, type RenderStateInit } from '../../hub-protocol/render-state.js'
import { FULL, PAGE, PORTLET } from '../../hub-protocol/request.js'
import type { PortletConstants, PortletInit } from '../support/types.js'
import type { Client } from './client.js'

/** The standard counts arguments. `takes` says which ones the function wants. */
export const withArity =
  <Args extends unknown[], Result>(takes: string, least: number, most: number, run: (...args: Args) => Result) =>
  (...args: Args): Result => {
    assert(args.length >= least && args.length <= most, `Expected ${takes}, but got ${args.length} arguments`)
    return run(...args)
  }

const CONSTANTS: PortletConstants = {
  VIEW: 'view',
  EDIT: 'edit',
  HELP: 'help',
  NORMAL: 'normal',
  MINIMIZED: 'minimized',
  MAXIMIZED: 'maximized',
  FULL,
  PORTLET,
  PAGE,
}

/** The functions of the standard, which work detached from their object. `currentEvent` gives the click or submit that is being handled. */
export function createPortletInit(client: Client, currentEvent: () => Event | undefined): PortletInit {
  const { page, window, origin } = client
  const { listeners, operations } = page
  const { id } = window
  const setRenderState = withArity('a render state', 1, 1, (state: RenderStateInit) => client.setState(state))
  return {
    portletModes: [...window.modes],
    windowStates: [...window.windowStates],
    constants: { ...CONSTANTS },

    addEventListener: withArity('a type and a listener', 2, 2, (type: string, listener: unknown) =>
      listeners.add(id, type, listener, origin),
    ),
    removeEventListener: withArity('a handle', 1, 1, (handle: string) => client.removeListener(handle)),
    dispatchClientEvent: withArity('a type and a payload', 2, 2, (type: string, payload: unknown) =>
      listeners.dispatch(type, payload),
    ),
    newState: withArity('a render state or nothing', 0, 1, (state?: RenderStateInit) => new RenderState(state)),
    newParameters: withArity('parameters or nothing', 0, 1, (parameters: unknown = {}) =>
      copyClientParameters(parameters),
    ),
    setRenderState,
    setPortletState: setRenderState,
    action: withArity('parameters and a form at most', 0, 2, (...args: unknown[]) =>
      client.action(args, currentEvent()),
    ),
    startPartialAction: withArity('parameters or nothing', 0, 1, client.partialAction.bind(client)),
    createResourceUrl: withArity(
      'parameters, a cacheability and a resource id at most',
      0,
      3,
      client.resourceUrl.bind(client),
    ),
    isInProgress: operations.$busy.get,

    get $state() {
      return origin?.bind(page.stateStore(id)) ?? page.stateStore(id)
    },
    $busy: operations.$busy,
    whenIdle: operations.whenIdle,
    updateState: (change, options) => client.updateState(change, options?.replace),
    submit: (name, fields = {}) => client.submit(name, fields, currentEvent()),
    refresh() {
      assert(page.view, 'refresh() needs enhance(hub) from portlet-hub/dom')
      return page.view.refresh(id)
    },
  }
}

import { assert, isRecord, toText } from './checks.js'
import {
  copyClientParameters,
  copyClientValues,
  copyValues,
  getOwn,
  type ParameterValues,
  type PortletParameters,
  setOwn,
} from './parameters.js'

/** A render state as plain data. */
export interface RenderStateInit {
  parameters: PortletParameters
  portletMode: string
  windowState: string
}

const toName = (name: unknown): string => toText(name, 'A parameter name')

/**
 * What one window shows: its parameters (private and public), portlet mode and window state.
 *
 * @example
 * const next = state.clone()
 * next.setValue('page', '2')
 */
export class RenderState implements RenderStateInit {
  parameters: PortletParameters = {}
  portletMode = 'view'
  windowState = 'normal'

  /** Makes an empty state, or a checked deep copy of `source`. */
  constructor(source?: RenderStateInit) {
    if (source === undefined) return
    assert(isRecord(source), 'A render state must be an object')
    this.parameters = copyClientParameters(source.parameters)
    this.setPortletMode(source.portletMode)
    this.setWindowState(source.windowState)
  }

  clone(): RenderState {
    return new RenderState(this)
  }

  getPortletMode(): string {
    return this.portletMode.toLowerCase()
  }

  setPortletMode(mode: string): void {
    this.portletMode = toText(mode, 'portletMode').toLowerCase()
  }

  getWindowState(): string {
    return this.windowState.toLowerCase()
  }

  setWindowState(windowState: string): void {
    this.windowState = toText(windowState, 'windowState').toLowerCase()
  }

  /** The first value, which may be a stored `null`, or the fallback when there is none. */
  getValue(name: string): string | null | undefined
  getValue<T>(name: string, fallback: T): string | null | T
  getValue(name: string, fallback?: unknown): unknown {
    const values = this.getValues(name)
    return values?.length ? values[0] : fallback
  }

  /** A copy of all values, or the fallback when the name is missing. */
  getValues(name: string): ParameterValues | undefined
  getValues<T>(name: string, fallback: T): ParameterValues | T
  getValues(name: string, fallback?: unknown): unknown {
    return getOwn(this.parameters, toName(name))?.slice() ?? fallback
  }

  setValue(name: string, value: string | null | readonly (string | null)[]): void {
    this.setValues(name, value)
  }

  setValues(name: string, values: string | null | readonly (string | null)[]): void {
    setOwn(
      this.parameters,
      toName(name),
      Array.isArray(values) ? copyClientValues(name, values) : copyValues(name, [values]),
    )
  }

  remove(name: string): void {
    delete this.parameters[toName(name)]
  }
}

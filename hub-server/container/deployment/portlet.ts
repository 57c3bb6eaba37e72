import { declaredModes, lowerCaseSet } from '../../definitions/checks/portlet.js'
import { PHASES } from '../../definitions/checks/rules.js'
import type { PortletConfig, RenderContext } from '../../definitions/contexts.js'
import type { Limits } from '../../definitions/limits.js'
import type {
  CacheSettings,
  Filter,
  FilterMapping,
  Handlers,
  PortletDefinition,
  PreferenceDefaults,
  SharedNames,
} from '../../definitions/portlet.js'
import type { Phase } from '../../definitions/values.js'
import type { DeployedApplication } from './application.js'
import { LifeCycle } from './life-cycle.js'
import type { Runtime } from './runtime.js'

export type DefaultPreferences = ReadonlyMap<string, { values: readonly string[]; readOnly?: boolean }>

/** One version of a portlet, in the form that the container works with. */
export interface Portlet {
  /** Tells versions apart within this process. */
  serial: number
  name: string
  definition: PortletDefinition
  application: DeployedApplication
  config: PortletConfig
  life: LifeCycle
  modes: string[]
  /** The roles that may use a mode, for the modes that have a guard. */
  modeRoles: ReadonlyMap<string, readonly string[]>
  windowStates: string[]
  renders: ReadonlyMap<string, (c: RenderContext) => unknown>
  /** From each local name to its shared name and aliases. */
  publicNames: ReadonlyMap<string, readonly string[]>
  /** The same for events, where a family also stands for its members. */
  eventNames: Pick<ReadonlyMap<string, readonly string[]>, 'get'>
  preferences: DefaultPreferences
  filters: Readonly<Record<Phase, readonly Filter[]>>
  cache: CacheSettings | undefined
  /** The portal's limits, with the portlet's own laid over them. */
  limits: Limits & { fileBytes: number }
}

const ADMIN_MODES = ['config', 'edit_defaults', 'edit_guest']

export const toDefaultPreferences = (defaults: PreferenceDefaults = {}): DefaultPreferences =>
  new Map(
    Object.entries(defaults).map(([name, value]) => [
      name,
      Array.isArray(value) ? { values: value } : (value as never),
    ]),
  )

const toSharedNames = (names: readonly string[] | SharedNames = {}): Map<string, string[]> =>
  new Map(
    Array.isArray(names)
      ? names.map((name) => [name, [name]])
      : Object.entries(names).map(([local, shared]) => [local, [shared].flat()]),
  )

/** With `'cart.*': '{shop}cart.*'`, the name `cart.add` is `{shop}cart.add` on the page. The longest family counts. */
function toEventNames(names: SharedNames | undefined): Portlet['eventNames'] {
  const listed = toSharedNames(names)
  const families = [...listed]
    .filter(([local, shared]) => [local, ...shared].every((name) => name.endsWith('.*')))
    .map(([local, shared]) => ({ prefix: local.slice(0, -1), shared }))
    .sort((a, b) => b.prefix.length - a.prefix.length)
  const inFamily = (name: string): string[] | undefined => {
    const family = families.find(({ prefix }) => String(name).startsWith(prefix))
    return family?.shared.map((each) => each.slice(0, -1) + name.slice(family.prefix.length))
  }
  return { get: (name) => listed.get(name) ?? inFamily(name) }
}

/** The handler for an action name or resource id. A single function takes them all. */
export function findHandler<Handler>(handlers: Handlers<Handler> | undefined, name = 'default'): Handler | undefined {
  if (typeof handlers === 'function') return handlers as Handler
  const byName = (handlers ?? {}) as Record<string, Handler>
  return Object.hasOwn(byName, name) ? byName[name] : undefined
}

function filtersFor(entries: readonly (Filter | FilterMapping)[], name: string, phase: Phase): Filter[] {
  const matches = (pattern: string): boolean =>
    pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern
  return entries
    .map((entry): FilterMapping => (typeof entry === 'function' ? { filter: entry } : entry))
    .filter(({ phases, portlets }) => (phases?.includes(phase) ?? true) && (portlets?.some(matches) ?? true))
    .map(({ filter }) => filter)
}

const lowerCaseKeys = <T>(record: Readonly<Record<string, T>>): [string, T][] =>
  Object.entries(record).map(([key, value]) => [key.toLowerCase(), value])

let lastSerial = 0

/** The definition must have passed `validatePortlet`. */
export function createPortlet(
  definition: PortletDefinition,
  application: DeployedApplication,
  runtime: Runtime,
): Portlet {
  const { name, render, cache } = definition
  const { adminRole = 'admin', filters: portalFilters } = runtime.options
  const modes = declaredModes(definition)
  const filters = [portalFilters, application.definition.filters, definition.filters].flatMap((list) => list ?? [])
  const ownLimits = Object.entries(definition.limits ?? {}).filter(([, limit]) => limit !== undefined)
  const config: PortletConfig = {
    portletName: name,
    initParameters: Object.freeze({ ...definition.initParameters }),
    application: application.context,
  }
  return {
    serial: ++lastSerial,
    name,
    definition,
    application,
    config,
    life: new LifeCycle(definition, config, runtime),
    limits: { ...runtime.limits, fileBytes: Infinity, ...Object.fromEntries(ownLimits) },
    modes,
    modeRoles: new Map([
      ...modes.filter((mode) => ADMIN_MODES.includes(mode)).map((mode) => [mode, [adminRole]] as const),
      ...lowerCaseKeys(definition.modeRoles ?? {}),
    ]),
    windowStates: lowerCaseSet(['normal', 'minimized', 'maximized', ...(definition.windowStates ?? [])]),
    renders: new Map(typeof render === 'function' ? modes.map((mode) => [mode, render]) : lowerCaseKeys(render)),
    publicNames: toSharedNames(definition.publicParameters),
    eventNames: toEventNames(definition.eventNames),
    preferences: toDefaultPreferences(definition.preferences),
    filters: Object.fromEntries(PHASES.map((phase) => [phase, filtersFor(filters, name, phase)])) as never,
    cache: typeof cache === 'number' ? { seconds: cache } : cache,
  }
}

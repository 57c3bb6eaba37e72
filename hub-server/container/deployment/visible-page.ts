import { isRecord, isString } from '../../../hub-protocol/checks.js'
import { type Column, EDITOR_WINDOW } from '../../../hub-protocol/messages.js'
import type { WindowInfo } from '../../../hub-protocol/page-state.js'
import {
  describePage,
  pageId,
  toRows,
  toWindowDefinition,
  validateLayout,
  validateWindow,
} from '../../definitions/checks/page.js'
import type { Report } from '../../definitions/checks/rules.js'
import { DefinitionError } from '../../definitions/errors.js'
import type { Layout, PageDefinition, PageRequest, Windows } from '../../definitions/page.js'
import type { LocalizedText, User } from '../../definitions/values.js'
import { inTime } from '../../support/awaitable.js'
import { fingerprint } from '../../support/text.js'
import type { Arrangement, Layer } from './arrangement.js'
import { type DefaultPreferences, type Portlet, toDefaultPreferences } from './portlet.js'
import type { Runtime } from './runtime.js'
import { joinNames } from './shared-names.js'
import { isAllowed, type Site, withoutApplication } from './site.js'

export interface PortletWindow extends WindowInfo {
  portlet: Portlet
  title: LocalizedText
  hasTitleBar: boolean
  /** The user needs one role of each list: the page's and those of the pages above, the window's and the portlet's. */
  guards: (readonly string[] | undefined)[]
  /** The portlet's defaults, with the window's laid over them. */
  preferences: DefaultPreferences
}

/** The layer that a user may change, as it was when their request came. */
export interface Editing {
  recordId: string
  /** False for the administrators' layer. */
  isOwn: boolean
  isAdmin: boolean
  below: Arrangement
  layer: Layer
}

/** A page as one user sees it. Windows and modes that they may not use are not in it. */
export interface VisiblePage {
  id: string
  definition: PageDefinition
  windows: ReadonlyMap<string, PortletWindow>
  rows: Column[][]
  /** From every name and alias of a public parameter to the name that URLs use. */
  sharedNames: ReadonlyMap<string, string>
  /** What the browser's hub gets to know. */
  infos: WindowInfo[]
  /** Changes when an open page can no longer be brought up to date window by window. */
  shape: string
  /** Set if the user may arrange it. */
  editing?: Editing
}

export const isDynamic = ({ windows, layout }: PageDefinition): boolean =>
  typeof windows === 'function' || typeof layout === 'function'

function arrange(layout: Layout, ids: Iterable<string>): Column[][] {
  const unplaced = new Set(ids)
  const rows = toRows(layout).map((row) =>
    row
      .map(({ windows, width }) => ({ width, windows: windows.filter((id) => unplaced.delete(id)) }))
      .filter(({ windows }) => windows.length),
  )
  return [...rows.filter((row) => row.length), ...toRows([...unplaced])]
}

function layPreferencesOver(defaults: DefaultPreferences, own: DefaultPreferences): DefaultPreferences {
  const readOnly = (name: string): boolean => !!(defaults.get(name)?.readOnly || own.get(name)?.readOnly)
  return new Map([...defaults, ...own].map(([name, { values }]) => [name, { values, readOnly: readOnly(name) }]))
}

export function buildPage(
  site: Site,
  page: PageDefinition,
  definitions: Windows,
  layout: Layout,
  user: User | undefined,
  { options: { header = [] } }: Runtime,
): VisiblePage {
  const common = Object.entries(site.contents.windows).filter(([id]) => !Object.hasOwn(definitions, id))
  const pageGuards = site.trailOf(page).map(({ roles }) => roles)
  const visible = [...Object.entries(definitions), ...common].flatMap(([id, value]) => {
    const definition = toWindowDefinition(value)
    const portlet = isAllowed(definition.roles, user) ? site.resolve(definition.portlet) : undefined
    return portlet && isAllowed(portlet.definition.roles, user) ? [{ id, definition, portlet }] : []
  })
  const sharedNames = joinNames(visible.flatMap(({ portlet }) => [...portlet.publicNames.values()]))

  const windows = new Map<string, PortletWindow>()
  const infos: WindowInfo[] = []
  for (const { id, definition, portlet } of visible) {
    const info: WindowInfo = {
      id,
      modes: portlet.modes.filter((mode) => isAllowed(portlet.modeRoles.get(mode), user)),
      windowStates: portlet.windowStates,
      publicParameters: Object.fromEntries(
        [...portlet.publicNames].map(([local, [name = '']]) => [local, sharedNames.get(name) as string]),
      ),
    }
    infos.push(info)
    windows.set(id, {
      ...info,
      portlet,
      title: definition.title ?? portlet.definition.title ?? portlet.name,
      guards: [...pageGuards, definition.roles, portlet.definition.roles],
      hasTitleBar: definition.titleBar ?? !header.includes(id),
      preferences: layPreferencesOver(portlet.preferences, toDefaultPreferences(definition.preferences)),
    })
  }
  const rows = arrange(
    layout,
    [...windows.keys()].filter((id) => !page.editable || id !== EDITOR_WINDOW),
  )
  const needs = visible.map(({ portlet }) => [
    portlet.name,
    portlet.definition.dependencies?.map(({ name, version }) => [name, version]),
  ])
  return {
    id: pageId(page),
    definition: page,
    windows,
    rows,
    sharedNames,
    infos,
    shape: fingerprint(JSON.stringify([infos, rows, needs])),
  }
}

/** A mistake in what the page's functions gave costs that window or the layout, and not the whole page. */
export async function readDefinitions(
  site: Site,
  page: PageDefinition,
  { request: raw, user, locale, pathParameters }: PageRequest,
  runtime: Runtime,
): Promise<{ windows: Windows; layout: Layout }> {
  const request: PageRequest = { request: raw, user, locale, pathParameters }
  const where = describePage(page)
  const report: Report = (mistake) =>
    runtime.report(new DefinitionError([mistake]), { phase: 'request', request: raw, userId: user?.id })
  const [windows, layout = []] = await Promise.all([
    typeof page.windows === 'function'
      ? inTime(`${where}: "windows"`, runtime.limits, page.windows(request))
      : page.windows,
    typeof page.layout === 'function'
      ? inTime(`${where}: "layout"`, runtime.limits, page.layout(request))
      : page.layout,
  ])
  if (!isRecord(windows)) throw new DefinitionError([`${where}: "windows" must give portlets by window id`])
  const usable = Object.entries(windows).filter(([id, value]) => {
    if (value === undefined) return false
    const window = toWindowDefinition(value)
    const name = window.portlet
    if (isString(name) && !site.resolve(name) && !site.contents.redeployed.has(withoutApplication(name))) {
      report(`${where}, window "${id}": "${name}" must be the name of exactly one deployed portlet`)
    }
    return validateWindow(id, window, where, report)
  })
  return { windows: Object.fromEntries(usable), layout: validateLayout(layout, where, report) ? layout : [] }
}

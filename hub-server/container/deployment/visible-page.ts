import { isRecord, isString } from '../../../hub-protocol/checks.js'
import type { WindowInfo } from '../../../hub-protocol/page-state.js'
import {
  type Column,
  checkLayout,
  checkWindow,
  describePage,
  pageId,
  toRows,
  toWindowDefinition,
} from '../../definitions/checks/page.js'
import type { Report } from '../../definitions/checks/rules.js'
import { DefinitionError } from '../../definitions/errors.js'
import type { Layout, PageDefinition, PageRequest, Windows } from '../../definitions/page.js'
import type { Awaitable, LocalizedText, User } from '../../definitions/values.js'
import { oncePer } from '../../support/collections.js'
import { fingerprint } from '../../support/text.js'
import { type DefaultPreferences, type Portlet, toDefaultPreferences } from './portlet.js'
import type { Runtime } from './runtime.js'
import { joinNames } from './shared-names.js'
import { type Site, withoutApplication } from './site.js'

export interface PortletWindow extends WindowInfo {
  portlet: Portlet
  title: LocalizedText
  hasTitleBar: boolean
  /** The user needs one role of each list: the page's, the window's and the portlet's. */
  guards: (readonly string[] | undefined)[]
  /** The portlet's defaults, with the window's laid over them. */
  preferences: DefaultPreferences
}

/** A page as one user sees it. Windows and modes that they may not use are not in it. */
export interface PageView {
  id: string
  page: PageDefinition
  windows: ReadonlyMap<string, PortletWindow>
  rows: Column[][]
  /** From every name and alias of a public parameter to the name that URLs use. */
  sharedNames: ReadonlyMap<string, string>
  /** What the browser's hub gets to know. */
  infos: WindowInfo[]
  /** Changes when an open page can no longer be brought up to date window by window. */
  shape: string
}

export const isAllowed = (roles: readonly string[] | undefined, user: User | undefined): boolean =>
  !roles || roles.some((role) => user?.roles.includes(role))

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

function layOver(defaults: DefaultPreferences, own: DefaultPreferences): DefaultPreferences {
  const readOnly = (name: string): boolean => !!(defaults.get(name)?.readOnly || own.get(name)?.readOnly)
  return new Map([...defaults, ...own].map(([name, { values }]) => [name, { values, readOnly: readOnly(name) }]))
}

function buildView(
  site: Site,
  page: PageDefinition,
  definitions: Windows,
  layout: Layout,
  user: User | undefined,
): PageView {
  const visible = Object.entries(definitions).flatMap(([id, value]) => {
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
      guards: [page.roles, definition.roles, portlet.definition.roles],
      hasTitleBar: definition.titleBar ?? true,
      preferences: layOver(portlet.preferences, toDefaultPreferences(definition.preferences)),
    })
  }
  const rows = arrange(layout, windows.keys())
  const needs = visible.map(({ portlet }) => [
    portlet.name,
    portlet.definition.dependencies?.map(({ name, version }) => [name, version]),
  ])
  return {
    id: pageId(page),
    page,
    windows,
    rows,
    sharedNames,
    infos,
    shape: fingerprint(JSON.stringify([infos, rows, needs])),
  }
}

/** A mistake in what the page's functions gave costs that window or the layout, and not the whole page. */
async function buildDynamicView(
  site: Site,
  page: PageDefinition,
  request: PageRequest,
  runtime: Runtime,
): Promise<PageView> {
  const where = describePage(page)
  const report: Report = (mistake) =>
    runtime.report(new DefinitionError([mistake]), { phase: 'request', request: request.request })
  const [windows, layout = []] = await Promise.all([
    typeof page.windows === 'function' ? page.windows(request) : page.windows,
    typeof page.layout === 'function' ? page.layout(request) : page.layout,
  ])
  if (!isRecord(windows)) throw new DefinitionError([`${where}: "windows" must give portlets by window id`])
  const usable = Object.entries(windows).filter(([id, value]) => {
    if (value === undefined) return false
    const window = toWindowDefinition(value)
    const name = window.portlet
    if (isString(name) && !site.resolve(name) && !site.contents.redeployed.has(withoutApplication(name))) {
      report(`${where}, window "${id}": "${name}" must be the name of exactly one deployed portlet`)
    }
    return checkWindow(id, window, where, report)
  })
  return buildView(
    site,
    page,
    Object.fromEntries(usable),
    checkLayout(layout, where, report) ? layout : [],
    request.user,
  )
}

/** A fixed page looks the same to all users with the same roles, so a site remembers some views of each. */
const fixedViews = oncePer((_: Site) => new Map<string, PageView>())
const MOST_FIXED_VIEWS = 1000

export function viewPage(
  site: Site,
  page: PageDefinition,
  request: PageRequest,
  runtime: Runtime,
): Awaitable<PageView> {
  if (isDynamic(page)) return buildDynamicView(site, page, request, runtime)
  const views = fixedViews(site)
  if (views.size > MOST_FIXED_VIEWS) views.clear()
  const key = JSON.stringify([page.path, request.user?.roles])
  const view =
    views.get(key) ?? buildView(site, page, page.windows as Windows, (page.layout ?? []) as Layout, request.user)
  views.set(key, view)
  return view
}

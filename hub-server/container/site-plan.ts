import { isRecord, isString } from '../../hub-protocol/checks.js'
import { checkApplication } from '../definitions/check-options.js'
import {
  checkPage,
  checkPagesDiffer,
  checkWindow,
  describePage,
  pageId,
  toWindowDefinition,
} from '../definitions/check-page.js'
import { checkPortlet } from '../definitions/check-portlet.js'
import type { PageDefinition, PortletReference, Windows } from '../definitions/page.js'
import type { Deployment, Portal } from '../definitions/portal.js'
import type { PortletDefinition } from '../definitions/portlet.js'
import type { Report } from '../definitions/rules.js'
import { type DeployedApplication, deployApplication } from './application.js'
import { createPortlet, type Portlet } from './portlet.js'
import type { Runtime } from './runtime.js'
import { Site, type SiteMemory } from './site.js'

export type Removal = Parameters<Portal['undeploy']>[0]

const listed = <T>(list: readonly T[] | undefined): readonly T[] => (Array.isArray(list) ? list : [])

/** The portlets that the page's own windows refer to, each with its place. */
function referencesOf(page: PageDefinition, where: string, report: Report): [PortletReference, string][] {
  const windows = isRecord(page?.windows) ? (page.windows as Windows) : {}
  return Object.entries(windows).flatMap(([id, value]) => {
    const window = toWindowDefinition(value)
    checkWindow(id, window, where, report)
    const isUsable = isString(window.portlet) || isRecord(window.portlet)
    return isUsable ? [[window.portlet, `${where}, window "${id}"`]] : []
  })
}

/** The site that a deployment would make of the present one. It is only usable if nothing was reported. */
export function planDeployment(
  present: Site,
  deployment: Deployment,
  memory: SiteMemory,
  runtime: Runtime,
  report: Report,
): Site {
  const before = present.contents
  const applications = new Map(before.applications)
  const added = new Map<PortletDefinition, Portlet | undefined>()
  const add = (definition: PortletDefinition, place: string, application?: DeployedApplication): void => {
    if (added.has(definition)) {
      if (application) report(`Portlet "${definition.name}" is listed twice, the second time in ${place}: keep one`)
      return
    }
    added.set(definition, undefined)
    if (!checkPortlet(definition, place, report)) return
    // A new version that comes alone stays in the application of the one that it replaces.
    const homes = new Set(present.findByName(definition.name).map((old) => old.application.definition.name))
    if (!application && homes.size > 1) {
      report(`Several applications have a portlet "${definition.name}": deploy the application that you mean`)
    }
    const home = application ?? (applications.get([...homes][0] ?? '') as DeployedApplication)
    added.set(definition, createPortlet(definition, home, runtime))
  }

  listed(deployment.applications).forEach((definition, index) => {
    if (!checkApplication(definition, index, report)) return
    const { name } = definition
    if (applications.get(name) !== before.applications.get(name)) report(`Two applications are named "${name}"`)
    const application = deployApplication(definition)
    applications.set(name, application)
    for (const portlet of definition.portlets) add(portlet, `application "${name}"`, application)
  })
  for (const portlet of listed(deployment.portlets)) add(portlet, '"portlets"')

  const names: [string, string][] = []
  const newPages = listed(deployment.pages).filter((page, index) => {
    const where = describePage(page, index)
    for (const [reference, place] of referencesOf(page, where, report)) {
      if (isString(reference)) names.push([reference, place])
      else if (!memory.applicationOf.has(reference) || !present.resolve(reference)) add(reference, place)
    }
    return checkPage(page, where, report)
  })
  // A page that is replaced keeps its place in the navigation.
  const replacements = new Map(newPages.map((page) => [pageId(page), page]))
  const pages = [...new Set([...before.pages.map((page) => replacements.get(pageId(page)) ?? page), ...newPages])]
  checkPagesDiffer(pages, report)

  const fresh = [...added.values()].filter((portlet) => portlet !== undefined)
  const keyOf = ({ application, name }: Portlet): string => JSON.stringify([application.definition.name, name])
  const freshKeys = new Set(fresh.map(keyOf))
  const stays = (old: Portlet): boolean =>
    applications.get(old.application.definition.name) === old.application &&
    !freshKeys.has(keyOf(old)) &&
    !added.has(old.definition)
  const changed = before.isBlank ? [] : [...fresh, ...before.portlets.filter((old) => !stays(old))]
  const redeployed = new Set([...before.redeployed, ...changed.map(({ name }) => name)])
  const site = new Site(
    { pages, applications, portlets: [...before.portlets.filter(stays), ...fresh], redeployed },
    memory,
  )

  for (const [name, place] of names) {
    const { length } = site.findByName(name)
    if (length === 0) report(`${place}: no portlet is named "${name}"; list it in "portlets" or in an application`)
    if (length > 1) report(`${place}: several portlets are named "${name}"; write "application/${name}", or rename one`)
  }
  return site
}

/** The site that a removal would leave. It is only usable if nothing was reported. */
export function planRemoval(present: Site, removal: Removal, memory: SiteMemory, report: Report): Site {
  const before = present.contents
  const applications = new Map(before.applications)
  const removed = new Set<Portlet>()
  for (const name of removal.applications ?? []) {
    if (!applications.delete(name)) report(`No application is named "${name}"`)
  }
  for (const name of removal.portlets ?? []) {
    const found = present.findByName(name)
    if (!found.length) report(`No portlet is named "${name}"`)
    for (const portlet of found) removed.add(portlet)
  }
  for (const portlet of before.portlets)
    if (!applications.has(portlet.application.definition.name)) removed.add(portlet)
  for (const id of removal.pages ?? []) {
    if (!before.pages.some((page) => pageId(page) === id)) report(`No page has the id "${id}"`)
  }
  return new Site(
    {
      applications,
      pages: before.pages.filter((page) => !removal.pages?.includes(pageId(page))),
      portlets: before.portlets.filter((portlet) => !removed.has(portlet)),
      redeployed: new Set([...before.redeployed, ...[...removed].map(({ name }) => name)]),
    },
    memory,
  )
}

import { isRecord, isString } from '../../../hub-protocol/checks.js'
import {
  describePage,
  pageId,
  toWindowDefinition,
  validateLoginPage,
  validatePage,
  validatePagesDiffer,
  validateParents,
  validateWindow,
} from '../../definitions/checks/page.js'
import type { Report } from '../../definitions/checks/rules.js'
import type { PageDefinition, PortletReference, Windows } from '../../definitions/page.js'
import type { Deployment, Portal } from '../../definitions/portal.js'
import type { Portlet } from './portlet.js'
import { applicationsOf, PortletPlan } from './portlet-plan.js'
import type { Runtime } from './runtime.js'
import { Site, type SiteMemory, withoutApplication } from './site.js'

export type Removal = Parameters<Portal['undeploy']>[0]

const COMMON = 'The portal'

/** The portlets that the page's own windows refer to, each with its place. */
function referencesOf(
  page: Pick<PageDefinition, 'windows'>,
  where: string,
  report: Report,
): [PortletReference, string][] {
  const windows = isRecord(page?.windows) ? (page.windows as Windows) : {}
  return Object.entries(windows).flatMap(([id, value]) => {
    const window = toWindowDefinition(value)
    validateWindow(id, window, where, report)
    const isUsable = isString(window.portlet) || isRecord(window.portlet)
    return isUsable ? [[window.portlet, `${where}, window "${id}"`]] : []
  })
}

/** `mistaken` holds the names of portlets that are missing from the site only because they have a mistake. */
function validateNames(site: Site, deployment: Deployment, mistaken: Set<string>, report: Report): void {
  const { pages: newPages = [] } = deployment
  const added = new Set(newPages)
  const pages = [...newPages, ...site.contents.pages.filter((each) => !added.has(each))]
  const holders = [
    ...pages.map((page, index) => ({ holder: page, where: describePage(page, index), isNew: added.has(page) })),
    { holder: site.contents, where: COMMON, isNew: !!deployment.windows },
  ]
  for (const { holder, where, isNew } of holders) {
    for (const [name, place] of referencesOf(holder, where, report)) {
      if (!isString(name)) continue
      const { length } = site.findByName(name)
      // A page that is serving already may name a portlet that was removed.
      if (length === 0 && isNew && !mistaken.has(name) && !mistaken.has(withoutApplication(name))) {
        report(`${place}: no portlet is named "${name}"; list it in "portlets" or in an application`)
      }
      if (length > 1)
        report(`${place}: several portlets are named "${name}"; write "application/${name}", or rename one`)
    }
  }
}

/** Checks what refers to pages by their ids. */
function validateLinks(pages: readonly PageDefinition[], { options: { authenticate } }: Runtime, report: Report): void {
  validateParents(pages, report)
  if (isString(authenticate)) validateLoginPage(authenticate, pages, report)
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
  const portlets = new PortletPlan(present, runtime, report)
  portlets.addApplications(deployment.applications ?? [])
  portlets.addListed(deployment.portlets ?? [])

  const addHeld = (holder: Pick<PageDefinition, 'windows'>, where: string): void => {
    for (const [reference, place] of referencesOf(holder, where, report)) {
      if (isString(reference)) continue
      if (!memory.applicationOf.has(reference) || !present.resolve(reference)) portlets.add(reference, place)
    }
  }
  const { windows = before.windows } = deployment
  if (deployment.windows) addHeld({ windows }, COMMON)
  const newPages = (deployment.pages ?? []).filter((page, index) => {
    addHeld(page, describePage(page, index))
    return validatePage(page, windows, describePage(page, index), report)
  })
  // A page that is replaced keeps its place in the navigation.
  const replacements = new Map(newPages.map((page) => [pageId(page), page]))
  const pages = [...new Set([...before.pages.map((page) => replacements.get(pageId(page)) ?? page), ...newPages])]
  validatePagesDiffer(pages, report)
  validateLinks(pages, runtime, report)

  const site = new Site({ pages, windows, ...portlets.toContents() }, memory)
  validateNames(site, deployment, portlets.mistaken, report)
  return site
}

/** The site that a removal would leave. It is only usable if nothing was reported. */
export function planRemoval(
  present: Site,
  removal: Removal,
  memory: SiteMemory,
  runtime: Runtime,
  report: Report,
): Site {
  const before = present.contents
  const applications = new Map(before.applications)
  const removed = new Set<Portlet>()
  for (const name of removal.applications ?? []) {
    if (!applications.delete(name)) report(`No application is named "${name}"`)
  }
  for (const name of removal.portlets ?? []) {
    const found = present.findByName(name)
    if (!found.length) report(`No deployed portlet is named "${name}"`)
    if (applicationsOf(found).length > 1) {
      report(`Several applications have a portlet "${name}": write "application/${name}"`)
    }
    for (const portlet of found) removed.add(portlet)
  }
  for (const portlet of before.portlets)
    if (!applications.has(portlet.application.definition.name)) removed.add(portlet)
  for (const id of removal.pages ?? []) {
    if (!before.pages.some((page) => pageId(page) === id)) report(`No page has the id "${id}"`)
  }
  const pages = before.pages.filter((page) => !removal.pages?.includes(pageId(page)))
  validateLinks(pages, runtime, report)
  return new Site(
    {
      applications,
      pages,
      windows: before.windows,
      listed: new Set([...before.listed].filter((name) => ![...removed].some((portlet) => portlet.name === name))),
      portlets: before.portlets.filter((portlet) => !removed.has(portlet)),
      redeployed: new Set([...before.redeployed, ...[...removed].map(({ name }) => name)]),
    },
    memory,
  )
}

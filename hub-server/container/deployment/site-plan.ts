import { isRecord, isString } from '../../../hub-protocol/checks.js'
import { parseApplication } from '../../definitions/checks/options.js'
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
import { validatePortlet } from '../../definitions/checks/portlet.js'
import type { Report } from '../../definitions/checks/rules.js'
import type { PageDefinition, PortletReference, Windows } from '../../definitions/page.js'
import type { Deployment, Portal } from '../../definitions/portal.js'
import type { PortletDefinition } from '../../definitions/portlet.js'
import { type DeployedApplication, deployApplication } from './application.js'
import { createPortlet, type Portlet } from './portlet.js'
import type { Runtime } from './runtime.js'
import { Site, type SiteMemory, withoutApplication } from './site.js'

export type Removal = Parameters<Portal['undeploy']>[0]

const COMMON = 'The portal'

const applicationsOf = (portlets: readonly Portlet[]): string[] => [
  ...new Set(portlets.map(({ application }) => application.definition.name)),
]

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
  const applications = new Map(before.applications)
  const added = new Map<PortletDefinition, Portlet | undefined>()
  const mistaken = new Set<string>()
  const add = (definition: PortletDefinition, place: string, application?: DeployedApplication): void => {
    if (added.get(definition) && application) {
      report(`Portlet "${definition.name}" is listed twice, the second time in ${place}: keep one`)
    }
    if (added.has(definition) && isRecord(definition)) return
    added.set(definition, undefined)
    if (!validatePortlet(definition, place, report)) return void mistaken.add(definition?.name)
    // A new version that comes alone stays in the application of the one that it replaces.
    const namesakes = present.findByName(definition.name)
    const homes = applicationsOf(namesakes)
    if (!application && homes.length > 1) {
      report(`Several applications have a portlet "${definition.name}": deploy the application that you mean`)
    }
    const home = application ?? (applications.get(homes[0] ?? '') as DeployedApplication)
    if (!home.definition.name && /^(?!\/|\w+:)/.test(definition.client ?? '/'))
      report(
        `Portlet "${definition.name}": "client" must be a full path or URL, unless an application has it among its "files"`,
      )
    // An unchanged portlet runs on. Otherwise its `destroy` would follow its second `init`, and undo that.
    const running = namesakes.find(
      (old) => old.definition === definition && old.application === home && !old.life.isStopping,
    )
    added.set(definition, running ?? createPortlet(definition, home, runtime))
  }

  const applicationNames = new Set<string>()
  for (const [index, given] of (deployment.applications ?? []).entries()) {
    const definition = parseApplication(given, index, report)
    const { name } = definition
    if (applicationNames.has(name)) report(`Two applications are named "${name}"`)
    applicationNames.add(name)
    const old = before.applications.get(name)
    const application = old?.definition === definition ? old : deployApplication(definition, runtime.limits)
    applications.set(name, application)
    for (const portlet of definition.portlets) add(portlet, `application "${name}"`, application)
  }
  for (const portlet of deployment.portlets ?? []) add(portlet, '"portlets"')

  const addHeld = (holder: Pick<PageDefinition, 'windows'>, where: string): void => {
    for (const [reference, place] of referencesOf(holder, where, report)) {
      if (isString(reference)) continue
      if (!memory.applicationOf.has(reference) || !present.resolve(reference)) add(reference, place)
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

  const fresh = [...added.values()].filter((portlet) => portlet !== undefined)
  const keyOf = ({ application, name }: Portlet): string => JSON.stringify([application.definition.name, name])
  const freshKeys = new Set(fresh.map(keyOf))
  const stays = (old: Portlet): boolean =>
    applications.get(old.application.definition.name) === old.application &&
    !freshKeys.has(keyOf(old)) &&
    !added.has(old.definition)
  const changed = before.isBlank ? [] : [...fresh, ...before.portlets.filter((old) => !stays(old))]
  const redeployed = new Set([...before.redeployed, ...changed.map(({ name }) => name)])
  const isNew = ({ name }: PortletDefinition): boolean => !present.findByName(name).length
  const listed = new Set([
    ...before.listed,
    ...(deployment.portlets ?? []).filter((each) => added.get(each) && isNew(each)).map(({ name }) => name),
  ])
  const site = new Site(
    { pages, windows, applications, portlets: [...before.portlets.filter(stays), ...fresh], redeployed, listed },
    memory,
  )

  validateNames(site, deployment, mistaken, report)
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

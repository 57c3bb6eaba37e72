import { isString } from '../../../hub-protocol/checks.js'
import { pageId, segmentsOf } from '../../definitions/checks/page.js'
import type { PageDefinition, PortletReference, Windows } from '../../definitions/page.js'
import type { PortletDefinition } from '../../definitions/portlet.js'
import type { User } from '../../definitions/values.js'
import { addTo } from '../../support/collections.js'
import { InFlight } from '../../support/in-flight.js'
import { fingerprint } from '../../support/text.js'
import type { DeployedApplication } from './application.js'
import type { Portlet } from './portlet.js'

export interface SiteContents {
  pages: readonly PageDefinition[]
  /** Those that every page has. */
  windows: Windows
  applications: ReadonlyMap<string, DeployedApplication>
  portlets: readonly Portlet[]
  /** Names that were replaced or removed. A page that still holds an older definition follows the name. */
  redeployed: ReadonlySet<string>
  /** The names that came in `portlets`, other than as a new version of a portlet that a page held. */
  listed: ReadonlySet<string>
  /** Set on the site before the first deployment, which therefore replaces nothing. */
  isBlank?: true
}

/** What the sites of one portal know together. */
export interface SiteMemory {
  /** The application of each definition that was ever deployed. */
  applicationOf: WeakMap<PortletDefinition, string>
  /** Of all that were ever deployed. */
  applicationNames: Set<string>
  /** Gives the portlet for a definition that only a `windows` function knows of. */
  adopt(definition: PortletDefinition): Portlet | undefined
}

export interface PageMatch {
  page: PageDefinition
  pathParameters: Record<string, string>
}

export const withoutApplication = (reference: string): string => reference.slice(reference.lastIndexOf('/') + 1)

export const isAllowed = (roles: readonly string[] | undefined, user: User | undefined): boolean =>
  !roles || roles.some((role) => user?.roles.includes(role))

export const isParameter = (segment: string): boolean => segment.startsWith(':')

/** All that is deployed at one moment. It never changes, so a request finishes on the version that it began with. */
export class Site {
  readonly contents: SiteContents
  /** The site without the pages that administrators have made. */
  readonly inCode: Site
  /** Running requests. */
  readonly inFlight = new InFlight()
  /** Changes when a link to a page may. */
  readonly routesStamp: string
  readonly #memory: SiteMemory
  readonly #pages: Map<string, PageDefinition>
  readonly #routes: { page: PageDefinition; segments: string[] }[]
  readonly #byDefinition: Map<PortletDefinition, Portlet>
  readonly #byName = new Map<string, Portlet[]>()

  constructor(contents: SiteContents, memory: SiteMemory, inCode?: Site) {
    this.contents = contents
    this.inCode = inCode ?? this
    this.#memory = memory
    this.#pages = new Map(contents.pages.map((page) => [pageId(page), page]))
    this.routesStamp = fingerprint(JSON.stringify(contents.pages.map(({ id, path }) => [id, path])))
    this.#byDefinition = new Map(contents.portlets.map((portlet) => [portlet.definition, portlet]))
    for (const portlet of contents.portlets) addTo(this.#byName, portlet.name, portlet)
    // At the first segment where two paths differ in kind, the fixed one goes before the parameter.
    const rank = ({ segments }: { segments: string[] }): string =>
      segments.map((each) => Number(isParameter(each))).join('')
    this.#routes = contents.pages
      .map((page) => ({ page, segments: segmentsOf(page.path) }))
      .sort((a, b) => rank(a).localeCompare(rank(b)))
  }

  /** This site with more pages. */
  withPages(pages: readonly PageDefinition[]): Site {
    return new Site({ ...this.contents, pages: [...this.contents.pages, ...pages] }, this.#memory, this)
  }

  findPage(id: string | undefined): PageDefinition | undefined {
    return id === undefined ? undefined : this.#pages.get(id)
  }

  /** The page, and then each page above it. */
  trailOf(page: PageDefinition | undefined): PageDefinition[] {
    return page ? [page, ...this.trailOf(this.findPage(page.parent))] : []
  }

  mayOpen(page: PageDefinition, user: User | undefined): boolean {
    return this.trailOf(page).every(({ roles }) => isAllowed(roles, user))
  }

  /** `path` holds the decoded segments below the mount path. */
  matchPage(path: readonly string[]): PageMatch | undefined {
    const route = this.#routes.find(
      ({ segments }) =>
        segments.length === path.length &&
        segments.every((each, at) => (isParameter(each) ? path[at] : each === path[at])),
    )
    if (!route) return
    const parameters = route.segments.flatMap((each, at) => (isParameter(each) ? [[each.slice(1), path[at]]] : []))
    return { page: route.page, pathParameters: Object.fromEntries(parameters) }
  }

  /** The portlets that a name may mean: `name`, or `application/name`. */
  findByName(reference: string): readonly Portlet[] {
    const named = this.#byName.get(reference)
    if (named || !reference.includes('/')) return named ?? []
    // A portlet's name may hold a slash too.
    const first = reference.indexOf('/')
    const slash = this.#byName.has(reference.slice(first + 1)) ? first : reference.lastIndexOf('/')
    const application = reference.slice(0, slash)
    const candidates = this.#byName.get(reference.slice(slash + 1)) ?? []
    const within = (name: string): Portlet[] =>
      candidates.filter((portlet) => portlet.application.definition.name === name)
    if (this.contents.applications.has(application)) return within(application)
    // Pluto's pages name a context for every portlet, whatever the user has called its application. The windows of one
    // that was removed don't turn to another's portlet.
    return within('').length || this.#memory.applicationNames.has(application) ? within('') : candidates
  }

  /** Gives nothing for a portlet that was removed. */
  resolve(reference: PortletReference): Portlet | undefined {
    if (isString(reference)) {
      const found = this.findByName(reference)
      return found.length === 1 ? found[0] : undefined
    }
    const deployed = this.#byDefinition.get(reference)
    if (deployed || !this.contents.redeployed.has(reference.name)) return deployed ?? this.#memory.adopt(reference)
    const application = this.#memory.applicationOf.get(reference)
    return this.#byName
      .get(reference.name)
      ?.find((portlet) => application === undefined || portlet.application.definition.name === application)
  }
}

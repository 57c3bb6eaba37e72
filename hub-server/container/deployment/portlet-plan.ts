import { isRecord } from '../../../hub-protocol/checks.js'
import { parseApplication } from '../../definitions/checks/options.js'
import { validatePortlet } from '../../definitions/checks/portlet.js'
import type { Report } from '../../definitions/checks/rules.js'
import type { Deployment } from '../../definitions/portal.js'
import type { PortletDefinition } from '../../definitions/portlet.js'
import { type DeployedApplication, deployApplication } from './application.js'
import { createPortlet, type Portlet } from './portlet.js'
import type { Runtime } from './runtime.js'
import type { Site } from './site.js'

type PortletContents = Omit<Site['contents'], 'pages' | 'windows'>

export const applicationsOf = (portlets: readonly Portlet[]): string[] => [
  ...new Set(portlets.map(({ application }) => application.definition.name)),
]

const keyOf = ({ application, name }: Portlet): string => JSON.stringify([application.definition.name, name])

/** The applications and portlets of a site, as one deployment will leave them. */
export class PortletPlan {
  /** The names of the portlets that are left out because they have a mistake. */
  readonly mistaken = new Set<string>()
  readonly #present: Site
  readonly #runtime: Runtime
  readonly #report: Report
  readonly #applications: Map<string, DeployedApplication>
  readonly #added = new Map<PortletDefinition, Portlet | undefined>()
  readonly #listed: Set<string>

  constructor(present: Site, runtime: Runtime, report: Report) {
    this.#present = present
    this.#runtime = runtime
    this.#report = report
    this.#applications = new Map(present.contents.applications)
    this.#listed = new Set(present.contents.listed)
  }

  addApplications(applications: NonNullable<Deployment['applications']>): void {
    const names = new Set<string>()
    for (const [index, given] of applications.entries()) {
      const definition = parseApplication(given, index, this.#report)
      const { name } = definition
      if (names.has(name)) this.#report(`Two applications are named "${name}"`)
      names.add(name)
      const old = this.#present.contents.applications.get(name)
      const application = old?.definition === definition ? old : deployApplication(definition, this.#runtime.limits)
      this.#applications.set(name, application)
      for (const portlet of definition.portlets) this.add(portlet, `application "${name}"`, application)
    }
  }

  /** For those in `portlets`. One that isn't a new version of another joins the catalogue. */
  addListed(definitions: readonly PortletDefinition[]): void {
    for (const definition of definitions) {
      this.add(definition, '"portlets"')
      if (this.#added.get(definition) && !this.#present.findByName(definition.name).length)
        this.#listed.add(definition.name)
    }
  }

  add(definition: PortletDefinition, place: string, application?: DeployedApplication): void {
    if (this.#added.get(definition) && application)
      this.#report(`Portlet "${definition.name}" is listed twice, the second time in ${place}: keep one`)
    if (this.#added.has(definition) && isRecord(definition)) return
    const isValid = validatePortlet(definition, place, this.#report)
    if (!isValid) this.mistaken.add(definition?.name)
    this.#added.set(definition, isValid ? this.#toPortlet(definition, application) : undefined)
  }

  toContents(): PortletContents {
    const before = this.#present.contents
    const fresh = [...this.#added.values()].filter((portlet) => portlet !== undefined)
    const freshKeys = new Set(fresh.map(keyOf))
    const stays = (old: Portlet): boolean =>
      this.#applications.get(old.application.definition.name) === old.application &&
      !freshKeys.has(keyOf(old)) &&
      !this.#added.has(old.definition)
    const changed = before.isBlank ? [] : [...fresh, ...before.portlets.filter((old) => !stays(old))]
    return {
      applications: this.#applications,
      portlets: [...before.portlets.filter(stays), ...fresh],
      redeployed: new Set([...before.redeployed, ...changed.map(({ name }) => name)]),
      listed: this.#listed,
    }
  }

  #toPortlet(definition: PortletDefinition, application: DeployedApplication | undefined): Portlet {
    const { name, client } = definition
    // A new version that comes alone stays in the application of the one that it replaces.
    const namesakes = this.#present.findByName(name)
    const homes = applicationsOf(namesakes)
    if (!application && homes.length > 1)
      this.#report(`Several applications have a portlet "${name}": deploy the application that you mean`)
    const home = application ?? (this.#applications.get(homes[0] ?? '') as DeployedApplication)
    if (!home.definition.name && /^(?!\/|\w+:)/.test(client ?? '/'))
      this.#report(
        `Portlet "${name}": "client" must be a full path or URL, unless an application has it among its "files"`,
      )
    // An unchanged portlet runs on. Otherwise its `destroy` would follow its second `init`, and undo that.
    const running = namesakes.find(
      (old) => old.definition === definition && old.application === home && !old.life.isStopping,
    )
    return running ?? createPortlet(definition, home, this.#runtime)
  }
}

import { parseDeployment, validateRemoval } from '../../definitions/checks/options.js'
import { validatePortlet } from '../../definitions/checks/portlet.js'
import type { Report } from '../../definitions/checks/rules.js'
import { DefinitionError } from '../../definitions/errors.js'
import type { Deployment } from '../../definitions/portal.js'
import type { PortletDefinition } from '../../definitions/portlet.js'
import { within } from '../../support/awaitable.js'
import { DEFAULT_APPLICATION, type DeployedApplication, deployApplication } from './application.js'
import { createPortlet, type Portlet } from './portlet.js'
import type { Runtime } from './runtime.js'
import { Site, type SiteMemory } from './site.js'
import { planDeployment, planRemoval, type Removal } from './site-plan.js'

/** Runs `check`, and throws all the mistakes that it reports as one error. */
export function withMistakesThrown<T>(check: (report: Report) => T): T {
  const mistakes = new Set<string>()
  const result = check((mistake) => mistakes.add(mistake))
  if (mistakes.size) throw new DefinitionError([...mistakes])
  return result
}

/** Owns the site that serves, swaps it for a new one, and retires the portlets that are left behind. */
export class Deployer {
  site: Site
  isClosed = false
  readonly #runtime: Runtime
  readonly #memory: SiteMemory
  readonly #defaultApplication: DeployedApplication
  readonly #adopted = new WeakMap<PortletDefinition, Portlet | undefined>()
  /** Adopted portlets with a `destroy` or running work. The others may be made anew for each request, and are let go. */
  readonly #adoptedToStop = new Set<Portlet>()
  readonly #retiring = new Map<Portlet, Promise<void>>()
  /** Resolves when no request runs on an earlier site. */
  #drained: Promise<unknown> = Promise.resolve()
  #lastChange: Promise<unknown> = Promise.resolve()

  constructor(runtime: Runtime, first: Deployment, report: Report) {
    this.#runtime = runtime
    this.#defaultApplication = deployApplication(DEFAULT_APPLICATION, runtime.limits)
    this.#memory = {
      applicationOf: new WeakMap(),
      applicationNames: new Set(),
      adopt: (definition) => this.#adopt(definition),
    }
    const applications = new Map([['', this.#defaultApplication]])
    this.site = new Site(
      { pages: [], windows: {}, portlets: [], applications, redeployed: new Set(), listed: new Set(), isBlank: true },
      this.#memory,
    )
    this.#serve(planDeployment(this.site, first, this.#memory, runtime, report))
  }

  get unavailable(): Portlet[] {
    return this.site.contents.portlets.filter(({ life }) => life.isUnavailable)
  }

  deploy(deployment: Deployment): Promise<void> {
    return this.#inTurn(async () => {
      const next = withMistakesThrown((report) =>
        planDeployment(this.site, parseDeployment(deployment, report), this.#memory, this.#runtime, report),
      )
      const present = new Set(this.site.contents.portlets)
      const fresh = next.contents.portlets.filter((portlet) => !present.has(portlet))
      const results = await Promise.allSettled(fresh.map(({ life }) => life.start()))
      const failure = results.find((result) => result.status === 'rejected')
      if (!failure) return this.#serve(next)
      await Promise.all(fresh.map(({ life }) => life.stop()))
      throw failure.reason
    })
  }

  undeploy(removal: Removal): Promise<void> {
    return this.#inTurn(async () => {
      withMistakesThrown((report) => validateRemoval(removal, report))
      this.#serve(withMistakesThrown((report) => planRemoval(this.site, removal, this.#memory, this.#runtime, report)))
    })
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.#runtime.broadcasts.endStreams()
    await this.#lastChange
    this.#retire(this.site.contents.portlets, () => true)
    await this.#drained
    const stopped = Promise.all(this.#retiring.values())
    // A download gets as long as a handler would. Without a bound, one stalled client could keep the server up.
    await within<unknown>(this.#runtime.limits.handlerMs, stopped, () => {
      for (const { life } of this.#retiring.keys()) for (const stream of life.streams) stream.abort()
    })
    await stopped
    await this.#runtime.broadcasts.close()
    this.#runtime.observer?.close()
  }

  #inTurn(change: () => Promise<void>): Promise<void> {
    if (this.isClosed) return Promise.reject(new Error('The portal is closed'))
    const done = this.#lastChange.then(change)
    this.#lastChange = done.catch(() => {})
    return done
  }

  #serve(next: Site): void {
    const { portlets, redeployed } = next.contents
    const staying = new Set(portlets)
    const leaving = this.site.contents.portlets.filter((portlet) => !staying.has(portlet))
    this.#retire(leaving, ({ name }) => redeployed.has(name))
    for (const { definition, application } of portlets)
      this.#memory.applicationOf.set(definition, application.definition.name)
    for (const name of next.contents.applications.keys()) this.#memory.applicationNames.add(name)
    this.site = next
  }

  /**
   * Stops the portlets once the requests on the present site, and on all before it, have finished. Those requests may
   * adopt more, so the adopted ones are picked only then.
   */
  #retire(portlets: readonly Portlet[], isLeaving: (adopted: Portlet) => boolean): void {
    const { inFlight } = this.site
    this.#drained = this.#drained.then(async () => {
      await inFlight.idle()
      for (const portlet of [...portlets, ...[...this.#adoptedToStop].filter(isLeaving)]) {
        this.#adoptedToStop.delete(portlet)
        const stopped = portlet.life.stop().finally(() => this.#retiring.delete(portlet))
        this.#retiring.set(portlet, stopped)
      }
    })
  }

  #adopt(definition: PortletDefinition): Portlet | undefined {
    if (!this.#adopted.has(definition)) {
      const report: Report = (mistake) => this.#runtime.report(new DefinitionError([mistake]), { phase: 'request' })
      const isValid = validatePortlet(definition, 'a "windows" function', report)
      const portlet = isValid ? createPortlet(definition, this.#defaultApplication, this.#runtime) : undefined
      this.#adopted.set(definition, portlet)
      if (portlet?.definition.destroy) this.#adoptedToStop.add(portlet)
      else if (portlet)
        portlet.life.inFlight.onChange = (isBusy) => this.#adoptedToStop[isBusy ? 'add' : 'delete'](portlet)
    }
    return this.#adopted.get(definition)
  }
}

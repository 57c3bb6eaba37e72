import { pathToFileURL } from 'node:url'
import type { DevMessage } from '../../../hub-protocol/development.js'
import type { Filter, PortletDefinition } from '../../../hub-server/definitions/portlet.js'
import type { MountedPortal } from '../../../hub-server/endpoint/http/probe.js'
import { addTo } from '../../../hub-server/support/collections.js'
import { type AppModule, assertApp, portalsOf } from '../../serving/app-module.js'
import type { Loaded, Orders, Outputs } from '../messages.js'
import { toProblem } from './errors.js'

type Exports = Record<string, unknown>

const load = (output: string): Promise<Exports> => import(pathToFileURL(output).href)

const toJson = (payload: unknown): string => {
  try {
    return JSON.stringify(payload) ?? ''
  } catch {
    return String(payload)
  }
}

/** The project's modules in this process, and their hot deploy. */
export class RunningApp implements Omit<Orders, 'show'> {
  module: AppModule | undefined
  /** Counts the deployments of each window's portlet, by window id. */
  readonly windowVersions: Record<string, number> = {}
  readonly #send: (message: DevMessage) => void
  readonly #outputs: Outputs = new Map()
  readonly #exports = new Map<string, Exports>()
  /** By portlet name: the windows in which it has run. */
  readonly #windows = new Map<string, Set<string>>()
  #portals: MountedPortal[] = []

  constructor(send: (message: DevMessage) => void) {
    this.#send = send
  }

  readonly report = (error: unknown): void => this.#send({ failure: toProblem(error, this.#outputs) })

  async start(entry: string, modules: Outputs, saved: string[]): Promise<Loaded> {
    for (const [file, output] of modules) this.#outputs.set(file, output)
    try {
      const module = await load(modules.get(entry) as string)
      assertApp(module)
      for (const [file, output] of modules) this.#exports.set(file, await load(output))
      this.module = module
      this.#portals = portalsOf(module)
      for (const { runtime } of this.#portals) {
        runtime.outerFilter = this.#watch
        runtime.errorListeners.add(this.report)
      }
      return this.#describe()
    } catch (error) {
      return this.#describe(toProblem(error, modules, saved.length ? saved : [entry]))
    }
  }

  async deploy(modules: Outputs, saved: string[]): Promise<Loaded & { isRefused?: true }> {
    const fresh = new Map<string, Exports>()
    try {
      for (const [file, output] of modules) fresh.set(file, await load(output))
    } catch (error) {
      return this.#describe(toProblem(error, new Map([...this.#outputs, ...modules]), saved))
    }
    // A refusal has many causes, of which a fresh start reports the true mistakes.
    const isDeployed = await this.#deploy(fresh).catch(() => false)
    if (!isDeployed) return { ...this.#describe(), isRefused: true }
    for (const [file, exports] of fresh) this.#exports.set(file, exports)
    return this.#describe()
  }

  /** False if an export that was a portlet is no longer one of the same name. */
  async #deploy(fresh: Map<string, Exports>): Promise<boolean> {
    const deployments = new Map<MountedPortal, PortletDefinition[]>()
    for (const [file, exports] of fresh) {
      for (const [key, old] of Object.entries(this.#exports.get(file) ?? {})) {
        const next = exports[key] as PortletDefinition | undefined
        for (const portal of this.#portalsWith(old)) {
          if (!next || next.name !== (old as PortletDefinition).name) return false
          addTo(deployments, portal, next)
        }
      }
    }
    for (const [{ portal }, portlets] of deployments) await portal.deploy({ portlets: [...new Set(portlets)] })
    for (const { name } of [...deployments.values()].flat())
      for (const id of this.#windows.get(name) ?? []) this.windowVersions[id] = (this.windowVersions[id] ?? 0) + 1
    return true
  }

  #portalsWith(value: unknown): MountedPortal[] {
    const name = (value as PortletDefinition | undefined)?.name
    return this.#portals.filter(
      ({ getSite }) =>
        typeof name === 'string' &&
        getSite()
          .findByName(name)
          .some(({ definition }) => definition === value),
    )
  }

  #describe(...problems: Loaded['problems']): Loaded {
    const portlets: Loaded['portlets'] = new Map()
    for (const [file, exports] of this.#exports) {
      const names = Object.keys(exports).filter((name) => this.#portalsWith(exports[name]).length)
      if (names.length) portlets.set(file, names.length === Object.keys(exports).length ? [...names, '*'] : names)
    }
    return { problems, portlets }
  }

  readonly #watch: Filter = (c, next) => {
    this.#windows.set(c.portletName, (this.#windows.get(c.portletName) ?? new Set<string>()).add(c.namespace))
    if (c.phase === 'action' || c.phase === 'event') {
      const { publish } = c
      c.publish = (name: string, payload?: unknown) => {
        publish(name, payload)
        this.#send({ event: { name, payload: toJson(payload) } })
      }
    }
    return next()
  }
}

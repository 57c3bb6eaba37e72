import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { describeProblem, type Problem } from '../../hub-protocol/development.js'
import { type BrowserBundle, bundleForBrowser } from '../bundling/browser-bundle.js'
import { problemsOfBuild } from '../bundling/problems.js'
import type { Project } from '../bundling/project.js'
import { relativePath } from '../support/files.js'
import { ModuleGraph } from './module-graph.js'
import { Watcher } from './watcher.js'
import { WorkerProcess } from './worker-process.js'

const SETTINGS = /^(?:package|tsconfig.*)\.json$/
/** While something is broken, any file of these kinds may be what it lacks, and so may a folder. */
const MAY_MEND = /(?:\.(?:[cm]?[jt]sx?|css|json|svg|png)|[\\/][^.\\/]+)$/

/** Brings what is running up to date with what is saved. Until a new version works, the old one serves. */
export class Supervisor {
  worker: WorkerProcess
  readonly #project: Project
  readonly #outdir: string
  readonly #watcher = new Watcher((files) => this.#onSave(files))
  /** What the worker runs, if it runs anything. */
  #graph: ModuleGraph | undefined
  #portlets = new Map<string, string[]>()
  #browser: BrowserBundle = { files: new Map(), urls: new Map(), inputs: new Set() }
  #browserEntries = ''
  readonly #publicVersions: Record<string, string> = {}
  /** The server's files that were saved, and aren't running yet. */
  readonly #pending = new Set<string>()
  #problems: Record<'server' | 'browser', Problem[]> = { server: [], browser: [] }
  #turn: Promise<unknown> = Promise.resolve()
  #hasStarted = false
  #isStopped = false

  constructor(project: Project, outdir: string) {
    this.#project = project
    this.#outdir = outdir
    this.worker = this.#fork()
  }

  start(): Promise<unknown> {
    this.#watcher.add(this.#project.root, { isDeep: true })
    return this.#inTurn(() => this.#update([this.#project.entry]))
  }

  stop(): Promise<void> {
    this.#isStopped = true
    return this.worker.stop()
  }

  #inTurn(step: () => Promise<void>): Promise<unknown> {
    this.#turn = this.#turn.then(() => (this.#isStopped ? undefined : step())).catch(console.error)
    return this.#turn
  }

  #onSave(paths: string[]): void {
    this.#inTurn(() => this.#update(paths))
  }

  #fork(): WorkerProcess {
    const worker = new WorkerProcess(join(this.#outdir, 'worker.mjs'))
    worker.ended.then((cause) =>
      this.#inTurn(async () => {
        if (worker !== this.worker) return
        this.#graph = undefined
        this.worker = this.#fork()
        this.#problems.server = [{ message: `The app has ended (${cause}). Save a file to start it again.` }]
        await this.#show()
      }),
    )
    return worker
  }

  async #update(paths: string[]): Promise<void> {
    const within = (files: Iterable<string>): string[] =>
      [...files].filter((file) => paths.some((path) => join(file, '/').startsWith(join(path, '/'))))
    const mayMend = paths.some((path) => MAY_MEND.test(path))
    const changesSettings = paths.some((path) => SETTINGS.test(basename(path)))
    const saved = [...within(this.#graph?.files ?? []), ...(this.#graph?.danglingFiles ?? [])]
    for (const file of [...saved, ...(changesSettings ? [this.#project.entry] : [])]) this.#pending.add(file)
    const isServerDue = saved.length > 0 || changesSettings || (mayMend && (!this.#graph || this.#pending.size > 0))
    const start = performance.now()
    if (isServerDue) this.#problems.server = await this.#updateServer().catch(problemsOfBuild)

    const entries = this.#graph?.assets ?? []
    const isBrowserDue =
      `${entries}` !== this.#browserEntries ||
      changesSettings ||
      within(this.#browser.inputs).length > 0 ||
      (mayMend && this.#problems.browser.length > 0)
    // A file that is gone is the server's problem, which has the line that names it.
    if (isBrowserDue && entries.every(existsSync))
      this.#problems.browser = await this.#updateBrowser(entries).catch(problemsOfBuild)

    const published = paths
      .map((path) => `/${relativePath(join(this.#project.root, 'public'), path)}`)
      .filter((url) => !url.startsWith('/..'))
    for (const url of published) this.#publicVersions[url] = `${Date.now()}`
    if (!isServerDue && !isBrowserDue && !published.length) return
    const isWell = await this.#show()
    if (isWell && this.#hasStarted) console.log(`Updated in ${Math.round(performance.now() - start)} ms`)
    this.#hasStarted = true
    for (const file of [...(this.#graph?.files ?? []), ...this.#browser.inputs])
      if (!file.includes('node_modules')) this.#watcher.add(dirname(file))
  }

  async #updateServer(): Promise<Problem[]> {
    const affected = this.#graph?.affectedBy([...this.#pending], this.#portlets)
    if (!this.#graph || !affected || affected.has(this.#project.entry) || ![...affected].every(existsSync))
      return this.#restart()
    const graph = await this.#graph.recompile(affected)
    const modules = graph.outputsOf([...affected].filter((file) => this.#portlets.has(file)))
    const answer = await this.worker.ask('deploy', modules, [...this.#pending])
    if (!answer || answer.isRefused) return this.#restart()
    if (!answer.problems.length) this.#adopt(graph, answer.portlets)
    return answer.problems
  }

  async #restart(): Promise<Problem[]> {
    const { entry } = this.#project
    const graph = await new ModuleGraph(this.#project, this.#outdir).recompile([entry])
    const worker = this.#fork()
    const answer = await worker.ask('start', entry, graph.outputsOf(graph.eagerFiles), [...this.#pending])
    if (!answer || answer.problems.length || this.#isStopped) {
      await worker.stop()
      return answer?.problems ?? [{ message: `The app has ended at its start (${await worker.ended}).` }]
    }
    if (this.#graph) console.log('Restarted')
    // A page that follows must find its clients there.
    this.#problems.browser = await this.#updateBrowser(graph.assets).catch(problemsOfBuild)
    await worker.ask('show', [], this.#browser.files, this.#publicVersions)
    const old = this.worker
    this.worker = worker
    this.#adopt(graph, answer.portlets)
    old.stop()
    return []
  }

  #adopt(graph: ModuleGraph, portlets: Map<string, string[]>): void {
    this.#graph = graph
    this.#portlets = portlets
    this.#pending.clear()
  }

  async #updateBrowser(entries: string[]): Promise<Problem[]> {
    this.#browserEntries = `${entries}`
    this.#browser = await bundleForBrowser(this.#project, entries, 'development')
    return []
  }

  /** True if there is no problem to show. */
  async #show(): Promise<boolean> {
    const problems = [...this.#problems.server, ...this.#problems.browser]
    for (const problem of problems) console.error(describeProblem(problem))
    if (problems.length && this.#graph) console.error('The last good version goes on serving.')
    await this.worker.ask('show', problems, this.#browser.files, this.#publicVersions)
    return !problems.length
  }
}

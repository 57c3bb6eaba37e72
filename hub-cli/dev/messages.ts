// Between the command, which watches and compiles, and the worker, which runs the app.
import type { Problem } from '../../hub-protocol/development.js'

/** The compiled file of each module, by its source file. */
export type Outputs = Map<string, string>

export interface Orders {
  /** `modules` are those that the entry imports, however indirectly. */
  start(entry: string, modules: Outputs, saved: string[]): Promise<Loaded>
  /** Deploys the portlets of these modules. `isRefused` means that only a restart can tell whether they work. */
  deploy(modules: Outputs, saved: string[]): Promise<Loaded & { isRefused?: true }>
  /** `assets` are the browser's bundles, and `versions` those of the files in public/ that have been saved. Both are by URL path. */
  show(problems: Problem[], assets: Map<string, Uint8Array>, versions: Record<string, string>): void
}

export interface Loaded {
  problems: Problem[]
  /** By source file: the exports that are deployed portlets, and `*` if all are. */
  portlets: Map<string, string[]>
}

export type Order = { [Name in keyof Orders]: [Name, ...Parameters<Orders[Name]>] }[keyof Orders]

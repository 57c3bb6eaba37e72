// What is read from the Java projects, and written as TypeScript.

import type { LocalizedText, Messages } from '../../hub-server/definitions/values.js'
import { decodeLeniently } from '../../hub-server/descriptor/files/properties.js'
import type { Source } from '../../hub-server/descriptor/files/source.js'
import type { FilterEntry, PortletEntry } from '../../hub-server/descriptor/types.js'
import type { Tree } from './source/tree.js'

export interface Place {
  /** Relative to the source. */
  file: string
  line?: number
}

/** Something that is left to do. `advice` is our own Markdown, and `subject` the source's text. */
export interface Note extends Place {
  advice: string
  subject?: string
}

export interface Handler {
  kind: 'mode' | 'view' | 'action' | 'event' | 'resource'
  name: string
  /** What to port. */
  place: Place
  /** For a view: the render parameter whose value is its name. */
  parameter?: string
  /** The mode that it runs in. For a view the default is `view`, and otherwise any. */
  mode?: string
  /** What else its request must have, as Spring writes it: `all=true`, `cancel`, `!draft`, `page!=1`. */
  conditions?: string[]
  roles?: string[]
}

export interface JavaPortlet {
  entry: PortletEntry
  place: Place
  className?: string
  bundleName?: string
  messages?: Messages
  category?: LocalizedText | false
  roles?: string[]
  wrapperClass?: string
  /** Paths below the web root, or URLs. */
  assets: { kind: 'stylesheet' | 'script' | 'footer script'; path: string; place: Place }[]
  validator?: string
  /** Liferay's class for the mode `config`. */
  configuration?: Place & { className: string }
  /** The local names of the events that it handles. */
  processedEvents: string[]
  handlers: Handler[]
}

export interface JavaProject {
  /** A URL segment and a folder's name. No two projects have the same. */
  name: string
  root: string
  paths: string[]
  /** The folders whose files the Java portal serves. */
  webRoots: string[]
  portlets: JavaPortlet[]
  filters: (FilterEntry & { source: string })[]
  /** By their paths below the web root. */
  staticFiles: Map<string, Uint8Array>
  isLiferay: boolean
  notes: Note[]
}

export const placeText = ({ file, line }: Place): string => (line ? `${file}:${line}` : file)

/** Reads the source's files, and keeps the causes for those that it can't. */
export class Reader {
  readonly tree: Tree
  readonly unreadable = new Map<string, string>()
  readonly #sources = new Map<string, Source>()

  constructor(tree: Tree) {
    this.tree = tree
  }

  source(file: string): Source {
    const source = this.#sources.get(file) ?? decodeLeniently(this.tree.read(file))
    this.#sources.set(file, source)
    return source
  }

  /** For a file that its project can do without. */
  attempt<T>(file: string, read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      this.unreadable.set(file, (error as Error).message.replace(`${file}: `, ''))
    }
  }

  /** For a file that it can't do without. */
  require<T>(file: string, read: (bytes: Uint8Array) => T): T {
    try {
      return read(this.tree.read(file))
    } catch (error) {
      throw new Error(`${file}: ${(error as Error).message}`)
    }
  }
}

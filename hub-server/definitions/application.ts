import type { Filter, FilterMapping, PortletDefinition } from './portlet.js'
import type { Logger } from './services.js'
import type { Awaitable } from './values.js'

type FileContent = string | Uint8Array | Blob

/** A group of portlets that share settings, attributes, files and the session's application scope. */
export interface ApplicationDefinition {
  name: string
  portlets: readonly PortletDefinition[]
  initParameters?: Readonly<Record<string, string>>
  /** Static files by relative path, open to everyone. A function never gets a path that leaves its folder. */
  files?: Readonly<Record<string, FileContent>> | ((path: string) => Awaitable<FileContent | null | undefined>)
  filters?: readonly (Filter | FilterMapping)[]
  /** The default is `console`. */
  logger?: Logger
}

import type { PortletDefinition, PreferenceDefaults, SharedNames } from '../definitions/portlet.js'
import type { Phase } from '../definitions/values.js'
import type { FileInput, Note } from './files/types.js'

export type { FileInput, Note }

export interface PortletEntry
  extends Pick<
    PortletDefinition,
    | 'name'
    | 'title'
    | 'messages'
    | 'windowStates'
    | 'eventNames'
    | 'initParameters'
    | 'roleLinks'
    | 'dependencies'
    | 'cache'
    | 'limits'
  > {
  modes: readonly string[]
  preferences: PreferenceDefaults
  publicParameters?: SharedNames
}

export interface FilterEntry {
  name: string
  phases: readonly Phase[]
  /** A name may end in `*`. */
  portlets: readonly string[]
  initParameters: Readonly<Record<string, string>>
}

/**
 * What `readDescriptor` finds in a `portlet.xml`.
 *
 * @example
 * const report = ({ warnings, ignored }: Descriptor) =>
 *   [...warnings, ...ignored].map((note) => `line ${note.line}: ${note.message}`)
 */
export interface Descriptor {
  /** In file order. Each lacks only its handlers to be a portlet definition. */
  portlets: PortletEntry[]
  /** In chain order. Each lacks only its `filter` function to be a filter mapping. */
  filters: FilterEntry[]
  /** What has no meaning here, in file order. */
  ignored: Note[]
  /** Likely mistakes that Java containers let pass, each with what the reader made of it. */
  warnings: Note[]
}

export interface DescriptorOptions {
  /** The project's `.properties` and XML bundles by path, such as `src/main/resources/texts/Menu_de.properties`. */
  bundles?: Readonly<Record<string, FileInput>>
  /** The project's `pom.xml`, whose values fill in the build's placeholders. */
  pom?: FileInput
}

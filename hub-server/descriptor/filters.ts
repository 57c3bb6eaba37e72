import type { Phase } from '../definitions/values.js'
import type { Element } from './files/element.js'
import { quote } from './files/error.js'
import type { FilterEntry } from './types.js'
import { byName, isBlank, readInitParameters, readInteger, unique } from './values.js'

const PHASES = new Map<string, Phase>([
  ['ACTION_PHASE', 'action'],
  ['EVENT_PHASE', 'event'],
  ['HEADER_PHASE', 'head'],
  ['RENDER_PHASE', 'render'],
  ['RESOURCE_PHASE', 'resource'],
])

interface Declared {
  entry: Omit<FilterEntry, 'portlets'>
  ordinal: number
  /** The names and patterns that it is mapped to so far. */
  mapped: Set<string>
}

function readPhases(filter: Element): Phase[] {
  const lifecycles = filter.all('lifecycle')
  if (lifecycles.length === 0) filter.warn('The filter has no <lifecycle>, so it runs in no phase. Add one.')
  return unique(
    lifecycles.flatMap((lifecycle) => {
      const phase = PHASES.get(lifecycle.text.toUpperCase())
      if (phase) return [phase]
      lifecycle.warn(`${quote(lifecycle.text)} is left out. Write one of ${[...PHASES.keys()].join(', ')}.`)
      return []
    }),
  )
}

const declare = (filter: Element, name: string): Declared => ({
  entry: { name, phases: readPhases(filter.use()), initParameters: readInitParameters(filter) },
  ordinal: readInteger(filter.first('ordinal'), 'the position') ?? 0,
  mapped: new Set(),
})

/** The standard's chain order: by `ordinal`, then as the mappings stand in the file. */
export function readFilters(app: Element): FilterEntry[] {
  const elements = byName(app.peek('filter'), 'filter-name')
  const filters = new Map<string, Declared>()
  const chain: { filter: Declared; portlets: string[] }[] = []
  for (const mapping of app.all('filter-mapping').filter((element) => !isBlank(element))) {
    const name = mapping.required('filter-name')
    const targets = unique(mapping.all('portlet-name').map(({ text }) => text)).filter(Boolean)
    const element = elements.get(name)
    if (!element || targets.length === 0) {
      const missing = element ? 'names no portlet' : 'has no <filter> of that name'
      mapping.warn(`The mapping of ${quote(name)} ${missing}, and is left out. Add one, or remove the mapping.`)
      continue
    }
    const filter = filters.get(name) ?? declare(element, name)
    filters.set(name, filter)
    const portlets = targets.filter((target) => !filter.mapped.has(target) && !filter.mapped.has('*'))
    for (const portlet of portlets) filter.mapped.add(portlet)

    // Only neighbours merge: across another filter's mapping, that would change the order for some portlet.
    const last = chain.at(-1)
    if (last?.filter === filter) for (const portlet of portlets) last.portlets.push(portlet)
    else if (portlets.length > 0) chain.push({ filter, portlets })
  }
  return chain
    .sort((a, b) => a.filter.ordinal - b.filter.ordinal)
    .map(({ filter, portlets }) => ({ ...filter.entry, portlets }))
}

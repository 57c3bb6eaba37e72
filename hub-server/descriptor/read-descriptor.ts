import { quote, shorten } from './error.js'
import { readFilters } from './filters.js'
import { listIgnored } from './ignored.js'
import { readPortlet } from './portlet.js'
import { SharedDefinitions } from './shared-names.js'
import type { Descriptor, FileInput } from './types.js'
import { readXml } from './xml.js'

/**
 * Reads a `portlet.xml` of version 1.0, 2.0 or 3.0, or in the Jakarta namespace. Throws a `DescriptorError` for a
 * mistake.
 *
 * @example
 * const { portlets, ignored } = readDescriptor(await readFile('WEB-INF/portlet.xml'))
 * const defined = portlets.map((entry) => definePortlet({ ...entry, render: () => `This is ${entry.name}` }))
 * for (const note of ignored) console.log(`line ${note.line}: ${note.message}`)
 */
export function readDescriptor(input: FileInput): Descriptor {
  const app = readXml(input)
  if (app.name !== 'portlet-app') {
    const fix = app.name === 'pluto-portal-driver' ? 'Read it with readPlutoPages.' : 'Pass WEB-INF/portlet.xml.'
    throw app.error(`The root element is <${shorten(app.name)}>, not <portlet-app>. ${fix}`)
  }
  const shared = new SharedDefinitions(app)
  const lines = new Map<string, number>()
  const portlets = app.all('portlet').map((portlet) => {
    const name = portlet.required('portlet-name')
    if (lines.has(name)) {
      const place = portlet.first('portlet-name') ?? portlet
      throw place.error(`The portlet of line ${lines.get(name)} is also named ${quote(name)}. Rename or remove one.`)
    }
    lines.set(name, portlet.line)
    return readPortlet(portlet, name, shared)
  })
  const filters = readFilters(app)
  const ignored = listIgnored(app)
  return { portlets, filters, ignored, warnings: app.file.warnings.sort((a, b) => a.line - b.line) }
}

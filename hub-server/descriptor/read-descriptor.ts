import type { Element } from './files/element.js'
import { quote, shorten } from './files/error.js'
import { readXml } from './files/xml.js'
import { readFilters } from './filters.js'
import { listIgnored } from './ignored.js'
import { fillIn, PLACEHOLDER, readPlaceholders } from './pom.js'
import { readPortlet } from './portlet.js'
import { SharedDefinitions } from './shared-names.js'
import type { Descriptor, DescriptorOptions, FileInput } from './types.js'

/**
 * Reads a `portlet.xml` of version 1.0, 2.0 or 3.0, or in the Jakarta namespace. Throws a `DescriptorError` for a
 * mistake.
 *
 * @example
 * const { portlets, ignored } = readDescriptor(await readFile('WEB-INF/portlet.xml'))
 * const defined = portlets.map((entry) => definePortlet({ ...entry, render: () => `This is ${entry.name}` }))
 * for (const note of ignored) console.log(`line ${note.line}: ${note.message}`)
 */
export function readDescriptor(input: FileInput, options?: DescriptorOptions): Descriptor {
  const { bundles, pom } = options ?? {}
  return readApplication(input, readPlaceholders(pom ? [pom] : []), { bundles })
}

/** In a name or a title, a placeholder would reach the page. */
function warnOfPlaceholders(portlet: Element): void {
  const titles = portlet.peek('portlet-info').flatMap((info) => info.peek('title'))
  for (const element of [...portlet.peek('portlet-name', 'display-name'), ...titles]) {
    if (element.text.match(PLACEHOLDER))
      element.warn(
        `${quote(element.text)} holds a build placeholder with no value. Pass the option "pom", or write the value.`,
      )
  }
}

export function readApplication(
  input: FileInput,
  placeholders: ReadonlyMap<string, string>,
  options: DescriptorOptions,
): Descriptor {
  const app = readXml(input)
  if (placeholders.size) app.file.fillIn = (text) => fillIn(text, placeholders)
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
    warnOfPlaceholders(portlet)
    return readPortlet(portlet, name, shared, options)
  })
  const filters = readFilters(app)
  const ignored = listIgnored(app)
  return { portlets, filters, ignored, warnings: app.file.warnings.sort((a, b) => a.line - b.line) }
}

import type { Element } from '../../../hub-server/descriptor/files/element.js'
import { readXml } from '../../../hub-server/descriptor/files/xml.js'
import { fillIn, readPlaceholders } from '../../../hub-server/descriptor/pom.js'
import { readApplication } from '../../../hub-server/descriptor/read-descriptor.js'
import type { FileInput, PortletEntry } from '../../../hub-server/descriptor/types.js'
import type { JavaPortlet, JavaProject, Place, Reader } from '../model.js'
import { ancestorsOf, baseOf, within } from '../source/tree.js'

/** These get code or a note of their own. */
const HANDLED =
  /^(?:portlet-class|filter-class|resource-bundle|preferences-validator|value-type|description|display-name|mime-type|custom-\w+-\w+|async-supported|event-definition|public-render-parameter)$/

/** From the project's `pom.xml` and those above it. */
export function placeholdersOf({ root }: JavaProject, reader: Reader, paths: ReadonlySet<string>): Map<string, string> {
  const files = ancestorsOf(within(root, 'pom.xml'))
    .map((folder) => within(folder, 'pom.xml'))
    .filter((file) => paths.has(file))
  const poms = files.flatMap(
    (file) => reader.attempt(file, () => readXml(reader.source(file).text) && reader.source(file).text) ?? [],
  )
  const name = baseOf(root) || reader.tree.name
  return new Map([['project.artifactId', name], ['project.name', name], ...readPlaceholders(poms.reverse())])
}

/** An XML file of the project, with its placeholders filled in. */
export function readFilled(input: FileInput, placeholders: ReadonlyMap<string, string>): Element {
  const root = readXml(input)
  root.file.fillIn = (text) => fillIn(text, placeholders)
  return root
}

function processedEvents(portlet: Element, { eventNames = {} }: PortletEntry): string[] {
  const locals = portlet
    .all('supported-processing-event')
    .map((event) => (event.first('qname', 'name')?.text ?? '').replace(/^.*[:}]/, '').replace(/\.$/, '.*'))
  return Object.keys(eventNames).filter((name) => locals.includes(name.replace(/^\{.*\}/, '')))
}

/** Adds the portlets and the filters of a `portlet.xml`. `place` is for one that stands for annotations. */
export function addDescriptor(
  project: JavaProject,
  input: FileInput,
  placeholders: ReadonlyMap<string, string>,
  place: Place,
): JavaPortlet[] {
  const { portlets, filters, warnings, ignored } = readApplication(input, placeholders, {})
  const app = readFilled(input, placeholders)
  const at = (line: number): Place => ({ file: place.file, line: place.line ?? line })
  for (const { line, element, message } of [...warnings, ...ignored].filter(({ element }) => !HANDLED.test(element)))
    project.notes.push({
      ...at(line),
      advice: 'Check what the descriptor says here.',
      subject: element && message.replace(/Pass the option "pom", or write/, 'Write'),
    })

  for (const filter of filters) {
    const element = app.all('filter').findLast((each) => each.first('filter-name')?.text === filter.name)
    project.filters.push({ ...filter, source: element?.first('filter-class')?.text ?? filter.name })
    project.notes.push({
      ...at(element?.line ?? 1),
      subject: filter.name,
      advice:
        'Port this filter, in `index.ts`. Its stand-in lets every request through, so if it is a guard, port it first.',
    })
  }
  const added = app.all('portlet').map((element, index): JavaPortlet => {
    const entry = portlets[index] as PortletEntry
    return {
      entry,
      place: at(element.line),
      className: element.first('portlet-class')?.text,
      bundleName: element.first('resource-bundle')?.text || app.first('resource-bundle')?.text,
      validator: element.first('portlet-preferences')?.first('preferences-validator')?.text,
      processedEvents: processedEvents(element, entry),
      assets: [],
      handlers: [],
    }
  })
  return added.map((portlet) => merge(project, portlet))
}

/** Descriptors are read first, and go before an annotation for the same portlet. */
function merge(project: JavaProject, portlet: JavaPortlet): JavaPortlet {
  const first = project.portlets.find(({ entry }) => entry.name === portlet.entry.name)
  if (!first) {
    project.portlets.push(portlet)
    return portlet
  }
  const [earlier, later] = [first.entry, portlet.entry]
  first.entry = {
    ...later,
    ...earlier,
    modes: [...new Set([...earlier.modes, ...later.modes])],
    preferences: { ...later.preferences, ...earlier.preferences },
  }
  first.className ||= portlet.className
  first.bundleName ||= portlet.bundleName
  return first
}

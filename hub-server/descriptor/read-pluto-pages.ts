import type { PageDefinition, Windows } from '../definitions/page.js'
import type { Element } from './files/element.js'
import { shorten } from './files/error.js'
import { readXml } from './files/xml.js'
import { numbering, slug, windowId } from './names.js'
import type { FileInput, Note } from './types.js'

function nameOf(element: Element): string {
  const name = element.attribute('name')
  if (name) return name
  throw element.error(`<${element.name}> has no name. Add the attribute name="…".`)
}

/** They come with Pluto, and with no project. */
const PLUTOS_OWN = /^pluto\/(?:AboutPortlet|PlutoPageAdmin)$/

function readWindows(page: Element, onNote: (note: Note) => void): Windows {
  const numbered = numbering('__')
  return Object.fromEntries(
    page.all('portlet').flatMap((portlet) => {
      const context = (portlet.attribute('context') ?? '').split('/').filter(Boolean)
      const reference = [...context, nameOf(portlet)].join('/')
      if (!PLUTOS_OWN.test(reference)) return [[numbered(windowId(reference)), reference]]
      onNote(
        portlet.note(
          `Pluto's own portlet ${nameOf(portlet)} is left out. For page administration, see the option "storedPages".`,
        ),
      )
      return []
    }),
  )
}

const logNote = ({ line, message }: Note): void =>
  console.warn(`portlet-hub: line ${line} of Pluto's pages: ${message}`)

/**
 * Reads the pages of Apache Pluto's `pluto-portal-driver-config.xml`. Each window names its portlet as
 * `'context/name'`. Throws a `DescriptorError` for a mistake.
 *
 * @example
 * const pages = readPlutoPages(await readFile('WEB-INF/pluto-portal-driver-config.xml'))
 * const portal = createPortal({ pages, applications: [{ name: 'testsuite', portlets }] })
 */
export function readPlutoPages(input: FileInput, options?: { onNote?: (note: Note) => void }): PageDefinition[] {
  const root = readXml(input)
  const configs = root.name === 'render-config' ? [root] : root.all('render-config')
  if (configs.length === 0) {
    const fix = root.name === 'portlet-app' ? 'Read it with readDescriptor.' : 'Pass pluto-portal-driver-config.xml.'
    throw root.error(`<${shorten(root.name)}> holds no <render-config>. ${fix}`)
  }
  // No slug has two hyphens in a row, so a numbered path can't meet another page's.
  const numbered = numbering('--')
  return configs
    .flatMap((config) => config.all('page'))
    .flatMap((page): PageDefinition | [] => {
      const title = nameOf(page)
      const path = `/${numbered(slug(title))}`
      const windows = readWindows(page, options?.onNote ?? logNote)
      if (page.peek('portlet').length && !Object.keys(windows).length) return []
      return { path, title, windows, ...(title === page.parent?.attribute('default') && { home: true }) }
    })
}

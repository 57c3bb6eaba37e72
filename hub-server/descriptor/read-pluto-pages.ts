import type { PageDefinition, Windows } from '../definitions/page.js'
import type { Element } from './element.js'
import { shorten } from './error.js'
import type { FileInput } from './types.js'
import { readXml } from './xml.js'

/** FNV-1a. Paths and ids end up in bookmarks and stored preferences, so this must never change. */
function hash(text: string): string {
  let value = 0x811c9dc5
  for (const byte of new TextEncoder().encode(text)) value = Math.imul(value ^ byte, 0x01000193)
  return (value >>> 0).toString(36).padStart(7, '0')
}

const withoutAccents = (text: string) => text.normalize('NFKD').replace(/\p{M}/gu, '')
const words = (text: string) => withoutAccents(text).match(/[A-Za-z0-9]+/g) ?? []

/** Gives each name back as it is the first time, and with a number from then on. */
function numbering(separator: string): (name: string) => string {
  const counts = new Map<string, number>()
  return (name) => {
    const count = (counts.get(name) ?? 0) + 1
    counts.set(name, count)
    return count === 1 ? name : `${name}${separator}${count}`
  }
}

function slug(name: string): string {
  const parts = words(name).map((word) => word.toLowerCase())
  // Names in other scripts would all be left with the same few letters, or with none.
  if (parts.length === 0 || /(?![A-Za-z])\p{L}/u.test(withoutAccents(name))) {
    return [...(parts.length > 0 ? parts : ['page']), hash(name)].join('-')
  }
  return parts.join('-')
}

/** Depends on the reference alone, so that no other portlet can take the id. A hash stands in for what it loses. */
function windowId(reference: string): string {
  if (/^[A-Za-z][A-Za-z0-9]*\/[A-Za-z0-9]+$/.test(reference)) return reference.replace('/', '_')
  const id = [...words(reference), hash(reference)].join('_')
  return /^\d|^[^_]*$/.test(id) ? `_${id}` : id
}

function nameOf(element: Element): string {
  const name = element.attribute('name')
  if (name) return name
  throw element.error(`<${element.name}> has no name. Add the attribute name="…".`)
}

function readWindows(page: Element): Windows {
  const numbered = numbering('__')
  return Object.fromEntries(
    page.all('portlet').map((portlet) => {
      const context = (portlet.attribute('context') ?? '').split('/').filter(Boolean)
      const reference = [...context, nameOf(portlet)].join('/')
      return [numbered(windowId(reference)), reference]
    }),
  )
}

/**
 * Reads the pages of Apache Pluto's `pluto-portal-driver-config.xml`. Each window names its portlet as
 * `'context/name'`. Throws a `DescriptorError` for a mistake.
 *
 * @example
 * const pages = readPlutoPages(await readFile('WEB-INF/pluto-portal-driver-config.xml'))
 * const portal = createPortal({ pages, applications: [{ name: 'testsuite', portlets }] })
 */
export function readPlutoPages(input: FileInput): PageDefinition[] {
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
    .map((page) => {
      const title = nameOf(page)
      return { path: `/${numbered(slug(title))}`, title, windows: readWindows(page) }
    })
}

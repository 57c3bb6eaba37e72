import type { PageDefinition } from '../definitions/page.js'
import { Field } from './field.js'
import { quote } from './files/error.js'
import { parseJson } from './files/json.js'
import { openSource } from './files/open-source.js'
import { readPage } from './page-shape.js'
import type { FileInput } from './types.js'

/**
 * Reads page definitions from JSON: an array of pages, or `{ "pages": [...] }`. Windows name their portlets. Throws a
 * `DescriptorError` for a mistake.
 *
 * @example
 * const pages = readPages('[{ "path": "/shop", "title": "Shop", "windows": { "basket": "cart" } }]')
 * const portal = createPortal({ pages, portlets: [cart] })
 */
export function readPages(input: FileInput): PageDefinition[] {
  const source = openSource(input, 'json')
  const root = parseJson(source)
  const wrapped = root.value instanceof Map
  const file = new Field(root, source, Array.isArray(root.value) ? 'pages' : '')
  if (root.value instanceof Map && root.value.has('path')) {
    throw file.error('holds a single page. Put it into an array: [ … ].')
  }
  const list = wrapped ? file.shape(['pages'], ['$schema']).pages : file

  const owners = new Map<string, string>()
  return list.items('an array of pages').map((field) => {
    const page = readPage(field)
    for (const [key, value] of Object.entries({ path: page.path, id: page.id ?? page.path })) {
      const owner = owners.get(`${key} ${value}`)
      if (owner) throw field.error(`has the ${key} ${quote(value)}, as ${owner} does. Give each page its own.`)
      owners.set(`${key} ${value}`, field.path)
    }
    return page
  })
}

import type { Windows } from '../definitions/page.js'

/** FNV-1a. Paths and ids end up in bookmarks and stored preferences, so this must never change. */
function hash(text: string): string {
  let value = 0x811c9dc5
  for (const byte of new TextEncoder().encode(text)) value = Math.imul(value ^ byte, 0x01000193)
  return (value >>> 0).toString(36).padStart(7, '0')
}

const withoutAccents = (text: string) => text.normalize('NFKD').replace(/\p{M}/gu, '')
const words = (text: string) => withoutAccents(text).match(/[A-Za-z0-9]+/g) ?? []

/** Gives each name back as it is the first time, and with a number from then on. */
export function numbering(separator: string): (name: string) => string {
  const counts = new Map<string, number>()
  return (name) => {
    const count = (counts.get(name) ?? 0) + 1
    counts.set(name, count)
    return count === 1 ? name : `${name}${separator}${count}`
  }
}

export function slug(name: string): string {
  const parts = words(name).map((word) => word.toLowerCase())
  // Names in other scripts would all be left with the same few letters, or with none.
  if (parts.length === 0 || /(?![A-Za-z])\p{L}/u.test(withoutAccents(name))) {
    return [...(parts.length > 0 ? parts : ['page']), hash(name)].join('-')
  }
  return parts.join('-')
}

/** Depends on the reference alone, so that no other portlet can take the id. A hash stands in for what it loses. */
export function windowId(reference: string): string {
  if (/^[A-Za-z][A-Za-z0-9]*\/[A-Za-z0-9]+$/.test(reference)) return reference.replace('/', '_')
  const id = [...words(reference), hash(reference)].join('_')
  return /^\d|^[^_]*$/.test(id) ? `_${id}` : id
}

/**
 * A window for each portlet. Its id is the portlet's name, or is made from that if the name can't be an id.
 *
 * @example
 * const { portlets } = readDescriptor(bytes)
 * const pages = [{ path: '/', windows: windowsFor(portlets) }]
 */
export const windowsFor = (portlets: readonly { name: string }[]): Windows =>
  Object.fromEntries(portlets.map(({ name }) => [/^[A-Za-z]\w*$/.test(name) ? name : windowId(name), name]))

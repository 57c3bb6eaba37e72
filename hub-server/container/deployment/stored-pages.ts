import { LRUCache } from 'lru-cache'
import { pageId, segmentsOf } from '../../definitions/checks/page.js'
import type { PageDefinition } from '../../definitions/page.js'
import { oncePer } from '../../support/collections.js'
import type { Records } from '../records/records.js'
import type { Site } from './site.js'

/** A page that an administrator has made. It is stored data: see docs/formats.md before changing it. */
export interface StoredPage {
  id: string
  /** The last segment of its path. */
  slug: string
  title: string
  roles?: string[]
}

export const storedPagesId = (records: Records): string => records.id('pages')

export const isBelowPrefix = (prefix: string | undefined, segments: readonly string[]): boolean =>
  !!prefix && segments.length > 1 && `/${segments.slice(0, -1).join('/')}` === prefix

/** The nearest page on the way to the prefix, whose roles therefore hold. The start page counts only if it has some. */
function parentOf(site: Site, prefix: string): string | undefined {
  const segments = segmentsOf(prefix)
  for (let length = segments.length; length >= 0; length--) {
    const page = site.matchPage(segments.slice(0, length))?.page
    if (page && !page.path.includes('/:') && (length || page.roles)) return pageId(page)
  }
}

export const toDefinition = (site: Site, prefix: string, { id, slug, title, roles }: StoredPage): PageDefinition => ({
  id,
  path: `${prefix}/${slug}`,
  title,
  roles,
  parent: parentOf(site.inCode, prefix),
  editable: 'admin',
  windows: {},
})

const sitesOf = oncePer((_: Site) => new LRUCache<string, Site>({ max: 100 }))

/** `text` is the stored list. A page in code goes before one that has its id or its path. */
export function withStoredPages({ inCode }: Site, prefix: string, text: string | undefined): Site {
  if (!text) return inCode
  let site = sitesOf(inCode).get(text)
  if (site) return site
  const pages = (JSON.parse(text) as StoredPage[]).map((page) => toDefinition(inCode, prefix, page))
  site = inCode.withPages(pages.filter(({ id, path }) => !inCode.findPage(id) && !inCode.matchPage(segmentsOf(path))))
  sitesOf(inCode).set(text, site)
  return site
}

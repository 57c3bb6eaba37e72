import { oncePer } from '../../support/collections.js'
import type { Portlet } from './portlet.js'
import type { Site } from './site.js'

/** As a page's window would name it. */
export const referenceOf = ({ application, name }: Portlet): string =>
  application.definition.name ? `${application.definition.name}/${name}` : name

/** The portlets that people may add to pages: those in `portlets`, and those of applications that have a `category`. */
export const catalogueOf = oncePer(({ contents: { portlets, listed } }: Site): ReadonlyMap<string, Portlet> => {
  const isOffered = (portlet: Portlet): boolean => {
    const { category } = portlet.definition
    return category !== false && (portlet.application.definition.name ? !!category : listed.has(portlet.name))
  }
  return new Map(portlets.filter(isOffered).map((portlet) => [referenceOf(portlet), portlet]))
})

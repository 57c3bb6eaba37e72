import { type Element, isPortletNamespace } from './files/element.js'
import { quote, shorten } from './files/error.js'

export interface QualifiedName {
  local: string
  /** `{namespace}local`, or `local` alone where there is no namespace. */
  full: string
}

export const qualify = (namespace: string, local: string): QualifiedName => ({
  local,
  full: namespace ? `{${namespace}}${local}` : local,
})

function split(element: Element): [namespace: string, local: string] {
  const { text } = element
  const expanded = /^\{([^}]*)\}(.*)$/s.exec(text)
  if (expanded) return [expanded[1] ?? '', expanded[2] ?? '']
  const colon = text.indexOf(':')
  if (colon < 0) {
    // The schema's own namespace differs by version and may be absent, which must not change what is shared.
    const namespace = element.inherited('xmlns') ?? ''
    return [isPortletNamespace(namespace) ? '' : namespace, text]
  }
  const prefix = text.slice(0, colon)
  const namespace = element.inherited(`xmlns:${prefix}`)
  if (namespace !== undefined) return [namespace, text.slice(colon + 1)]
  throw element.error(
    `The prefix of ${quote(text)} is not declared. Add xmlns:${shorten(prefix)}="…" to this element or to <portlet-app>.`,
  )
}

/** Reads a `<qname>`, an `<alias>`, or a `<name>`, which is in the application's default namespace. */
export function readQualifiedName(element: Element, defaultNamespace: string): QualifiedName {
  const [namespace, local] = element.name === 'name' ? [defaultNamespace, element.text] : split(element)
  if (!local) throw element.error(`<${element.name}> holds no name. Write the name inside it.`)
  return qualify(namespace, local)
}

import type { SharedNames } from '../definitions/portlet.js'
import type { Element } from './files/element.js'
import { quote } from './files/error.js'
import { type QualifiedName, qualify, readQualifiedName } from './qualified-name.js'
import { byName, isBlank, unique } from './values.js'

// Wildcards multiply: without a bound, a file within the size limit could ask for a billion comparisons.
const MAX_WILDCARD_CHECKS = 1_000_000

type SupportedEvent = [name: QualifiedName, shared: string | readonly string[]]

interface Definition extends QualifiedName {
  elements: Element[]
  aliases: string[]
  shared?: string | readonly string[]
}

/** Also marks the definition as read, so that one which no portlet supports gets reported. */
function share(definition: Definition): string | readonly string[] {
  if (definition.shared) return definition.shared
  for (const element of definition.elements) element.use()
  const names = unique([definition.full, ...definition.aliases])
  definition.shared = names.length > 1 ? names : definition.full
  return definition.shared
}

/** An application's events and public render parameters, from which each portlet picks its own. */
export class SharedDefinitions {
  readonly #namespace: string
  readonly #parameters = new Map<string, Definition>()
  readonly #events = new Map<string, Definition>()
  readonly #eventAliases = new Map<string, Definition>()
  #wildcardChecks = 0

  constructor(app: Element) {
    this.#namespace = app.first('default-namespace')?.text ?? ''
    for (const [identifier, element] of byName(app.peek('public-render-parameter'), 'identifier')) {
      const named = element.peek('qname', 'name').length > 0
      if (!named) element.warn(`${quote(identifier)} has no <qname> or <name>, so it is shared under its identifier.`)
      const name = named ? this.#name(element) : qualify(this.#namespace, identifier)
      this.#parameters.set(identifier, { ...name, elements: [element], aliases: this.#aliases(element) })
    }
    for (const element of app.peek('event-definition').filter((element) => !isBlank(element))) {
      const name = this.#name(element)
      const event = this.#events.get(name.full) ?? { ...name, elements: [], aliases: [] }
      this.#events.set(name.full, event)
      event.elements.push(element)
      for (const alias of this.#aliases(element)) {
        event.aliases.push(alias)
        this.#eventAliases.set(alias, event)
      }
    }
  }

  #name(owner: Element): QualifiedName {
    const element = owner.first('qname', 'name')
    if (element) return readQualifiedName(element, this.#namespace)
    throw owner.error(`<${owner.name}> names no event. Add <qname>…</qname> or <name>…</name> inside it.`)
  }

  #aliases(owner: Element): string[] {
    const aliases = owner.all('alias').filter((alias) => alias.text)
    return aliases.map((alias) => readQualifiedName(alias, this.#namespace).full)
  }

  #parameter(element: Element): string | readonly string[] {
    const definition = this.#parameters.get(element.text)
    if (definition) return share(definition)
    // Since Portlet 3.0 the definition may be in an annotation.
    const { full } = qualify(this.#namespace, element.text)
    element.warn(
      `No <public-render-parameter> defines ${quote(element.text)}, so it is shared as ${quote(full)}. Add one.`,
    )
    return full
  }

  publicParameters(portlet: Element): SharedNames {
    const supported = portlet.all('supported-public-render-parameter').filter((element) => element.text)
    const byFullName = new Map<string, [identifier: string, shared: string | readonly string[]]>()
    for (const [identifier, element] of new Map(supported.map((each) => [each.text, each]))) {
      const shared = this.#parameter(element)
      const full = typeof shared === 'string' ? shared : (shared[0] as string)
      const [first] = byFullName.get(full) ?? []
      if (first === undefined) byFullName.set(full, [identifier, shared])
      else element.warn(`${quote(identifier)} is the same parameter as ${quote(first)}, and is left out. Keep one.`)
    }
    return Object.fromEntries(byFullName.values())
  }

  #supportedEvents(element: Element): SupportedEvent[] {
    const name = this.#name(element)
    if (!name.local.endsWith('.')) {
      const definition = this.#events.get(name.full) ?? this.#eventAliases.get(name.full)
      return [[name, definition ? share(definition) : name.full]]
    }
    this.#wildcardChecks += this.#events.size
    if (this.#wildcardChecks > MAX_WILDCARD_CHECKS) {
      throw element.error('The file has too many event wildcards for its event definitions. Name the events in full.')
    }
    // The defined members are listed too, since only they carry aliases.
    const members = [...this.#events.values()].filter((event) => event.full.startsWith(name.full))
    const family = { local: `${name.local}*`, full: `${name.full}*` }
    const defined = members.map((event): SupportedEvent => [event, share(event)])
    return [[family, family.full], ...defined.filter(([event]) => !event.local.endsWith('.'))]
  }

  eventNames(portlet: Element): SharedNames {
    const elements = portlet.all('supported-processing-event', 'supported-publishing-event')
    const supported = elements.flatMap((element) => (isBlank(element) ? [] : this.#supportedEvents(element)))
    const events = [...new Map(supported.map((event) => [event[0].full, event])).values()]
    const uses = new Map<string, number>()
    for (const [{ local }] of events) uses.set(local, (uses.get(local) ?? 0) + 1)
    return Object.fromEntries(events.map(([{ local, full }, shared]) => [uses.get(local) === 1 ? local : full, shared]))
  }
}

import type { Page } from '../../model/page.js'
import { formAttribute } from '../../support/forms.js'
import { FORM_FIELD } from '../../transport/portal-link.js'
import { all, attribute, contentOf, groupBy, isInside, matches, parentOf, textsOf } from '../support/elements.js'
import { subjectOf, toLink } from '../support/urls.js'
import { isChanged } from './baselines.js'
import { type Field, formOf, isCheckable, isField } from './fields.js'

/** A hidden field with such a name changes while its record stays the same. */
const NOT_A_KEY = /csrf|xsrf|token|nonce|version|revision|etag|stamp|modified|updated|formdate|p_auth/i
/** A long value, or one with markup, is an editor's content. */
const KEY = /^[^<]{0,80}$/

/** What an element is, and which record it belongs to. */
interface Traits {
  /** Its name, and what the action of its form will see. */
  kind: string
  id: string
  /** The hidden fields of its row and of its form. */
  keys: Record<string, string>
  /** The text of its row, if there are more of its kind. */
  label: string
}

/** Finds an element again in other markup. It is plain data, so that it can outlast a page load. */
export interface Identity extends Traits {
  /** Its place among those that only their labels tell apart, and their number. */
  place: [index: number, count: number]
  /** The same, among those with an equal label. */
  placeOfLabel: [index: number, count: number]
  /** True if the label tells it from the others even without its figures, which may change. */
  hasOwnWords: boolean
}

/** What a form says of its record. */
interface FormRecord {
  action: string
  keys?: Traits['keys']
}

type Candidate = Traits & { element: HTMLElement }

const wordsOf = (text: string): string => text.replace(/\d/g, '')

const agree = (a: Traits, b: Traits): boolean =>
  // A widget may have given the old element an id.
  (!b.id || a.id === b.id) &&
  Object.entries(a.keys).every(([name, value]) => !Object.hasOwn(b.keys, name) || b.keys[name] === value)

function nameOf(element: HTMLElement): string {
  const name = attribute(element, 'name')
  const field = element as Field
  if (name) return matches(element, 'button') || isCheckable(field) ? `${name}=${field.value}` : name
  const caption = isField(element) ? element.querySelector('summary')?.textContent : element.textContent
  return attribute(element, 'id') || wordsOf(caption ?? '') + attribute(element, 'placeholder')
}

function keysOf(inputs: Element[]): Record<string, string> {
  const hidden = (inputs as Field[]).filter(({ type, name }) => type === 'hidden' && !NOT_A_KEY.test(name))
  const isKey = (field: Field): boolean =>
    KEY.test(field.value) && !(field.ownerDocument === document && isChanged(field))
  const named = [...groupBy(hidden, ({ name }) => name)].filter(([, fields]) => fields.every(isKey))
  return Object.fromEntries(named.map(([name, fields]) => [name, fields.map(({ value }) => value).join()]))
}

/** The widest element around this one that holds neither of its neighbours of the same kind. */
function rowOf(element: Element, neighbours: (Element | undefined)[]): Element {
  let row: Node = element
  for (
    let node = parentOf(row);
    node && !neighbours.some((other) => isInside(other, node as Node));
    node = parentOf(node)
  ) {
    if (node instanceof Element) row = node
  }
  return row as Element
}

/** The fields, buttons and links of one window's markup, as they are now. */
export class Directory {
  readonly #page: Page
  readonly #root: Element
  readonly #records = new Map<HTMLFormElement | undefined, FormRecord>()
  readonly #candidates = new Map<string, Candidate[]>()
  #content: HTMLElement[] | undefined

  constructor(page: Page, root: Element) {
    this.#page = page
    this.#root = root
  }

  identify(element: HTMLElement): Identity | undefined {
    const peers = this.#ofKind(this.#kindOf(element))
    const found = peers.find((peer) => peer.element === element)
    if (!found) return
    const { kind, id, keys, label } = found
    const rivals = peers.filter((peer) => agree(found, peer))
    const placeIn = (list: Candidate[]): [number, number] => [list.indexOf(found), list.length]
    const hasOwnWords = rivals.every((rival) => rival === found || !wordsOf(rival.label).includes(wordsOf(label)))
    return {
      kind,
      id,
      keys,
      label,
      hasOwnWords,
      place: placeIn(rivals),
      placeOfLabel: placeIn(rivals.filter((rival) => rival.label === label)),
    }
  }

  /** Gives nothing rather than an element that may be another record's. */
  find(identity: Identity): HTMLElement | undefined {
    const { label, place, placeOfLabel, hasOwnWords } = identity
    const rivals = this.#ofKind(identity.kind).filter((peer) => agree(identity, peer))
    if (rivals.length < 2 && place[1] < 2) return rivals[0]?.element
    const labelled = rivals.filter((rival) => rival.label === label)
    if (labelled.length >= placeOfLabel[1]) return labelled[placeOfLabel[0]]?.element
    const inPlace = rivals.length === place[1] ? rivals[place[0]] : undefined
    if (hasOwnWords && inPlace && wordsOf(inPlace.label).includes(wordsOf(label))) return inPlace.element
  }

  #kindOf(element: HTMLElement): string {
    const host = (element.getRootNode() as Partial<ShadowRoot>).host as HTMLElement | undefined
    return [
      element.localName,
      nameOf(element),
      host && attribute(host, 'name') + attribute(host, 'id'),
      this.#recordOf(element).action,
    ].join(' ')
  }

  #ofKind(kind: string): Candidate[] {
    const known = this.#candidates.get(kind)
    if (known) return known
    this.#content ??= contentOf(this.#root)
    const peers = this.#content.filter(
      (element) => kind.startsWith(`${element.localName} `) && this.#kindOf(element) === kind,
    )
    const candidates = peers.map((element, index): Candidate => {
      const row = peers.length > 1 ? rowOf(element, [peers[index - 1], peers[index + 1]]) : undefined
      const texts = row === element ? [element.previousSibling] : row ? textsOf(row) : []
      const label = texts.map((text) => text?.textContent?.trim()).join(' ')
      const keys = {
        ...this.#recordOf(element).keys,
        ...(row && { ...keysOf(all(row, 'input')), '#': attribute(row, 'id') }),
      }
      return { element, kind, id: attribute(element, 'id'), keys, label }
    })
    this.#candidates.set(kind, candidates)
    return candidates
  }

  #recordOf(element: Element): FormRecord {
    const form = formOf(element)
    const record = this.#records.get(form) ?? (form ? this.#readRecord(form) : { action: '' })
    this.#records.set(form, record)
    return record
  }

  #readRecord(form: HTMLFormElement): FormRecord {
    const page = this.#page
    const inputs = [...Reflect.get(HTMLFormElement.prototype, 'elements', form)] as Field[]
    // A search form is about no record.
    if (inputs.some(({ name }) => name === FORM_FIELD)) return { action: '' }
    const target = formAttribute(form, null, 'action')
    const link = target ? toLink(page, target) : undefined
    const action =
      link && page.windows.has(link.windowId)
        ? subjectOf(page, link.windowId, link.state) + JSON.stringify([link.actionParameters, link.appended])
        : target
    return { action, keys: keysOf(inputs) }
  }
}

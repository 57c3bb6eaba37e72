import type { Page } from '../../model/page.js'
import { attribute, contentOf, groupBy, matches } from '../support/elements.js'
import { originals } from './baselines.js'
import { type Field, formOf, isCheckable, isField } from './fields.js'
import { type FormRecord, type Row, recordOf, rowOf } from './record.js'

/** What an element is, and which record it belongs to. Its `keys` are those of its row and of its form. */
interface Traits extends Row {
  /** Its name, and what the action of its form will see. */
  kind: string
  id: string
}

/** Finds an element again in other markup. It is plain data, so that it can outlast a page load. */
export interface Identity extends Traits {
  /** True if no other element has its kind and keys. */
  isAlone: boolean
  /** Its place among those that have its texts too, and their number. */
  place: [index: number, count: number]
  /** Its row's first words, unless another row has those too. */
  lead?: string
}

type Candidate = Traits & { element: HTMLElement }

const leadOf = ({ texts }: Row): string | undefined => texts.find((text) => /\p{L}/u.test(text))

const haveSameTexts = (a: Row, b: Row): boolean => a.texts.join() === b.texts.join()

const agree = (a: Traits, b: Traits): boolean =>
  // A widget may have given the old element an id.
  (!b.id || a.id === b.id) &&
  Object.keys(a.keys).every((name) => !Object.hasOwn(b.keys, name) || b.keys[name] === a.keys[name])

function nameOf(element: HTMLElement): string {
  const name = attribute(element, 'name')
  const field = element as Field
  if (name) return matches(element, 'button') || isCheckable(field) ? `${name}=${field.value}` : name
  const caption = isField(element) ? element.querySelector('summary')?.textContent : element.textContent
  return attribute(element, 'id') || (caption ?? '').replace(/\d/g, '') + attribute(element, 'placeholder')
}

/** The fields, buttons and links of one window's markup, as they are now. */
export class Directory {
  readonly #page: Page
  readonly #root: Element
  readonly #records = new Map<HTMLFormElement | undefined, FormRecord>()
  /** By tag name, and then by kind. */
  readonly #elements = new Map<string, Map<string, HTMLElement[]>>()
  readonly #candidates = new Map<string, Candidate[]>()

  constructor(page: Page, root: Element) {
    this.#page = page
    this.#root = root
  }

  identify(element: HTMLElement): Identity | undefined {
    const peers = this.#ofKind(this.#kindOf(element))
    const found = peers.find((peer) => peer.element === element)
    if (!found) return
    const { element: _, ...traits } = found
    // Rows that the user has added by a script won't be in fresh markup.
    const rivals = peers.filter(
      (peer) => agree(found, peer) && (originals.has(peer.element) || !originals.has(element)),
    )
    const alike = rivals.filter((rival) => haveSameTexts(rival, found))
    const lead = leadOf(found)
    const isOwnLead = rivals.every((rival) => rival === found || !rival.texts.includes(lead ?? ''))
    return {
      ...traits,
      isAlone: rivals.length < 2,
      place: [alike.indexOf(found), alike.length],
      lead: isOwnLead ? lead : undefined,
    }
  }

  /** Gives nothing rather than an element that may be another record's. */
  find(identity: Identity): HTMLElement | undefined {
    const { isAlone, isAnonymous, lead, place } = identity
    const rivals = this.#ofKind(identity.kind).filter((peer) => agree(identity, peer))
    const [only, second] = rivals
    // The one row of a table may be another record's than before.
    const mayBeOther = isAnonymous && lead && only && !identity.texts.includes(leadOf(only) ?? lead)
    if (isAlone && !second && !mayBeOther) return only?.element
    const alike = rivals.filter((rival) => haveSameTexts(rival, identity))
    if (alike.length >= place[1]) return alike[place[0]]?.element
    const led = rivals.filter(({ texts }) => lead && texts.includes(lead))
    if (led.length === 1) return led[0]?.element
  }

  #kindOf(element: HTMLElement): string {
    const host = (element.getRootNode() as Partial<ShadowRoot>).host
    return [
      element.localName,
      nameOf(element),
      host && attribute(host, 'name') + attribute(host, 'id'),
      this.#recordOf(element).action,
    ].join(' ')
  }

  #ofKind(kind: string): Candidate[] {
    const candidates =
      this.#candidates.get(kind) ??
      this.#elementsOf(kind).map((element, index, peers): Candidate => {
        const row = rowOf(this.#page, this.#root, element, [peers[index - 1] ?? [], peers[index + 1] ?? []].flat())
        return {
          ...row,
          keys: { ...this.#recordOf(element).keys, ...row.keys },
          element,
          kind,
          id: attribute(element, 'id'),
        }
      })
    this.#candidates.set(kind, candidates)
    return candidates
  }

  #elementsOf(kind: string): HTMLElement[] {
    const tag = kind.split(' ')[0] as string
    const byKind =
      this.#elements.get(tag) ??
      groupBy(
        contentOf(this.#root).filter(({ localName }) => localName === tag),
        (element) => this.#kindOf(element),
      )
    this.#elements.set(tag, byKind)
    return byKind.get(kind) ?? []
  }

  #recordOf(element: Element): FormRecord {
    const form = formOf(element)
    const record = this.#records.get(form) ?? recordOf(this.#page, form)
    this.#records.set(form, record)
    return record
  }
}

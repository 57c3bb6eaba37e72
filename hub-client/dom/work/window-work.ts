import type { InvalidForm } from '../../../hub-protocol/messages.js'
import type { Page } from '../../model/page.js'
import { formAttribute } from '../../support/forms.js'
import { toLink } from '../support/urls.js'
import { baselineOf, originals, resetBaseline, setBaseline, UNSAVED } from './baselines.js'
import { collectDrafts, type Draft, placeDrafts, toDrafts } from './drafts.js'
import { fieldsOf, formOf } from './fields.js'
import { Refusal } from './refusal.js'

const MOST_SUBJECTS = 50

/** Tells a script that a field has got its draft back. It is no new input by the user. */
export const DraftInput: typeof Event = class extends Event {}

/** What the user has entered in one window and not yet saved. */
export class WindowWork {
  refusal: Refusal | undefined
  readonly #page: Page
  /** The drafts that found no field, by the subject that they were written for. */
  readonly #left = new Map<string, Draft[]>()
  /** The refusals that hold unsaved rows, likewise. */
  readonly #shelved = new Map<string, Refusal>()
  /** Until the user touches the markup, any change of a field is its scripts' doing. */
  #isTouched = false

  constructor(page: Page) {
    this.#page = page
  }

  /** Comes before the page's own handlers, which may write to hidden fields. */
  touch(frame: Element): void {
    if (!this.#isTouched)
      for (const field of fieldsOf(frame)) {
        originals.add(field)
        baselineOf(field)
      }
    this.#isTouched = true
  }

  reset(frame: Element, form: HTMLFormElement): void {
    this.refusal = undefined
    for (const field of fieldsOf(frame)) if (formOf(field) === form) resetBaseline(field)
  }

  /** For a window that turns to another subject. Unsaved rows wait for its return. */
  shelveRefusal(subject: string): void {
    if (this.refusal?.hasRows) this.#shelved.set(subject, this.refusal)
    this.refusal = undefined
  }

  resumeRefusal(subject: string): void {
    this.refusal ??= this.#shelved.get(subject)
    this.#shelved.delete(subject)
  }

  endRefusal(subject: string): void {
    this.refusal = undefined
    this.#shelved.delete(subject)
  }

  leave(subject: string, drafts: Draft[]): void {
    if (drafts.length) this.#left.set(subject, drafts)
    if (this.#left.size > MOST_SUBJECTS) this.#left.delete(this.#left.keys().next().value as string)
  }

  takeLeft(subject: string): Draft[] {
    const drafts = this.#left.get(subject) ?? []
    this.#left.delete(subject)
    return drafts.filter(({ served }) => !served)
  }

  /** Takes fresh markup as the server's word, and puts the drafts into it. */
  start(root: Element, drafts: Draft[]): void {
    this.#isTouched = false
    this.#place(root, drafts)
  }

  /** The same once scripts have run, which may have set fields, or made them. */
  settle(root: Element, drafts: Draft[]): void {
    // A script that has set the field may hold a copy of its value. `change` could submit the form.
    for (const field of this.#place(root, drafts)) field.dispatchEvent(new DraftInput('input', { bubbles: true }))
  }

  /** Returns the fields that it changed. */
  #place(root: Element, drafts: Draft[]): Element[] {
    if (!this.#isTouched)
      for (const field of fieldsOf(root)) {
        originals.add(field)
        setBaseline(field)
      }
    const due = this.#isTouched ? drafts.filter(({ served }) => !served) : drafts
    return placeDrafts(this.#page, root, due, !!this.refusal)
  }

  collect(frame: Element, isAfterSubmit?: boolean): Draft[] {
    return collectDrafts(this.#page, frame, isAfterSubmit)
  }

  /** For a page that was loaded with a refused form in it. */
  adoptRefusal(frame: Element, errors: InvalidForm['errors']): void {
    const fields = fieldsOf(frame)
    const invalid =
      fields.find(({ ariaInvalid }) => ariaInvalid === 'true') ?? fields.find(({ name }) => Object.hasOwn(errors, name))
    const form = formOf(invalid ?? fields[0] ?? frame)
    if (!form) return
    const link = toLink(this.#page, formAttribute(form, null, 'action'))
    const own = fields.filter((field) => formOf(field) === form)
    this.refusal = new Refusal(
      errors,
      [...new FormData(form)],
      link?.actionParameters ?? {},
      toDrafts(this.#page, frame, own),
    )
    for (const field of own) if (field.type !== 'hidden') setBaseline(field, UNSAVED)
  }
}

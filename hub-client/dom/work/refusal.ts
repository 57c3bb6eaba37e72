import { isString } from '../../../hub-protocol/checks.js'
import { groupFields } from '../../../hub-protocol/link.js'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import type { PortletParameters } from '../../../hub-protocol/parameters.js'
import type { Pair } from '../../../hub-protocol/query.js'
import type { Page } from '../../model/page.js'
import type { Submission } from '../../support/forms.js'
import { textsOf } from '../support/elements.js'
import type { Draft } from './drafts.js'
import { fieldsOf } from './fields.js'
import { Directory } from './identity.js'
import { hasRows, isRowButton } from './rows.js'

/** A form that the server has refused. Later requests take it along, so that the window goes on showing its errors. */
export class Refusal {
  readonly form: InvalidForm
  /** True if its form has rows, which only this keeps as the user has left them. */
  readonly hasRows: boolean
  /** Set while another form of its window is being sent. */
  outlastsSubmit = false
  /** The form's fields, which tell its record. */
  readonly #fields: Draft[]

  constructor(
    errors: InvalidForm['errors'],
    sent: Submission['fields'],
    parameters: PortletParameters,
    fields: Draft[],
  ) {
    const secret = fields.filter(({ field }) => field?.type === 'password').map(({ field }) => field?.name)
    const texts = sent.filter(([name, value]) => isString(value) && !secret.includes(name)) as Pair[]
    this.form = { errors, values: groupFields(texts, structuredClone(parameters)) }
    this.#fields = fields
    this.hasRows =
      sent.some(([name]) => isRowButton({ name })) || fields.some(({ field }) => field?.form && hasRows(field.form))
  }

  /** True if it only adds or removes a row. */
  get editsRows(): boolean {
    return !Object.keys(this.form.errors).length
  }

  /** False if the markup has moved on to another record, and so shows the errors in the wrong form. */
  isAbout(page: Page, root: Element): boolean {
    const directory = new Directory(page, root)
    return this.#fields.some(({ identity }) => directory.find(identity))
  }
}

/** The first of these errors in the window: its text, and where it stands. */
export function findFirstError(frame: Element, errors: InvalidForm['errors']): { message: string; element?: Element } {
  const messages = Object.values(errors).flat()
  const messageIn = ({ data }: Text): string | undefined =>
    messages.find((message) => message && data.includes(message))
  const text = textsOf(frame).find(messageIn)
  const field = fieldsOf(frame).find((each) => each.ariaInvalid === 'true' || Object.hasOwn(errors, each.name))
  const parent = text?.parentElement ?? undefined
  // A message that has no element of its own stands beside its field.
  return {
    message: (text && messageIn(text)) ?? messages[0] ?? '',
    element: parent?.childElementCount ? (field ?? parent) : (parent ?? field),
  }
}

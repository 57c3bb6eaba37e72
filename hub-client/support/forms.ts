import { assert, isKind, isString } from '../../hub-protocol/checks.js'

export type Submitter = HTMLButtonElement | HTMLInputElement

/** What a native submit would send. */
export interface Submission {
  fields: [name: string, value: string | File][]
  multipart?: boolean
}

export const isForm = (value: unknown): value is HTMLFormElement => isKind(value, 'HTMLFormElement')

/** The button's `formmethod` and the like, or else the form's own, which a field of that name would hide. */
export const formAttribute = (form: HTMLFormElement, submitter: Submitter | null | undefined, name: string): string =>
  submitter?.getAttribute(`form${name}`) ?? Element.prototype.getAttribute.call(form, name) ?? ''

/** The submit button of this form that the event is clicking or submitting with. */
export function findSubmitter(form: HTMLFormElement, event: Event | undefined): Submitter | undefined {
  const candidates = event?.type === 'click' ? event.composedPath() : [(event as SubmitEvent | undefined)?.submitter]
  return (candidates as (Submitter | undefined)[]).find(
    (element) => element?.form === form && /^(submit|image)$/.test(element.type),
  )
}

export function readForm(form: HTMLFormElement, submitter?: Submitter | null): Submission {
  const enctype = formAttribute(form, submitter, 'enctype').toLowerCase()
  const multipart = enctype === 'multipart/form-data'
  assert(enctype !== 'text/plain', 'A form can\'t have enctype="text/plain": remove it')
  assert(!multipart || /^post$/i.test(formAttribute(form, submitter, 'method')), 'A multipart form needs method="post"')
  const fields = [...new FormData(form, submitter)]
  assert(
    multipart || fields.every(([, value]) => isString(value)),
    'A form with a file input needs enctype="multipart/form-data"',
  )
  return { fields, multipart }
}

import { assert, isKind, isRecord, isString } from '../../hub-protocol/checks.js'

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

/** Nested values get dotted names, and a list of plain values repeats its name. */
function flatten(name: string, value: unknown): Submission['fields'] {
  if (value === undefined) return []
  if (isKind(value, 'File') || isKind(value, 'Blob')) return [[name, value as File]]
  if (!Array.isArray(value) && !isRecord(value))
    return [[name, `${(isKind(value, 'Date') ? (value as Date).toJSON() : value) ?? ''}`]]
  const isPlainList = Array.isArray(value) && !value.some((item) => isRecord(item) || Array.isArray(item))
  return Object.entries(value).flatMap(([key, item]) =>
    flatten(isPlainList ? name : name ? `${name}.${key}` : key, item),
  )
}

/** What `submit` sends. Whatever a form's `enctype` says, files go as files. */
export function toSubmission(source: unknown, event: Event | undefined): Submission {
  const data = isForm(source) ? new FormData(source, findSubmitter(source, event)) : source
  const isList = !Array.isArray(data) && typeof (data as FormData | undefined)?.getAll === 'function'
  assert(isList || isRecord(data), 'The fields must be an object, a form or its FormData')
  const fields = isList ? [...(data as FormData)] : flatten('', data)
  return { fields, multipart: !fields.every(([, value]) => isString(value)) }
}

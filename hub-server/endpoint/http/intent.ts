import { CONTROL } from '../../../hub-protocol/page-url.js'
import { getOwn, type PortletParameters, setOwn } from '../../../hub-protocol/parameters.js'
import { addValue, type Pair, parseQuery } from '../../../hub-protocol/query.js'
import { CACHEABILITIES, type Control, FORM_FIELD, PARAMETER } from '../../../hub-protocol/request.js'
import { HttpError, quote } from '../../support/http-error.js'

/** A query, taken apart. */
export interface Intent {
  control: Control
  /** All but the control keys: the page state, and whatever else the address holds. */
  pairs: Pair[]
  parameters: PortletParameters
  /** What follows `hub-do` without being a control key, which a client's library has appended. */
  appended: Pair[]
  /** The own fields of a GET form that the browser submitted itself. */
  formFields?: Pair[]
}

const CHOICES: Readonly<Record<string, readonly string[]>> = {
  do: ['action', 'resource', 'partial', 'token', 'refresh', 'connect', 'live'],
  reply: ['state', 'markup'],
  cache: CACHEABILITIES,
}
const NAMES = new Set([
  'window',
  'do',
  'login',
  'id',
  'cache',
  'token',
  'reply',
  'stream',
  'show',
  'skip',
  'data',
  'errors',
  'quiet',
  'tell',
  'seen',
  'watch',
  'user',
  'page',
])

function takeApart(query: Pair[]): Intent {
  const control: Record<string, string> = {}
  const intent: Intent = { control, pairs: [], parameters: {}, appended: [] }
  for (const pair of query) {
    const [key, value] = pair
    if (key.startsWith(PARAMETER)) {
      const name = key.slice(PARAMETER.length)
      setOwn(intent.parameters, name, addValue(getOwn(intent.parameters, name) ?? [], value))
    } else if (key.startsWith(CONTROL)) {
      const name = key.slice(CONTROL.length)
      if (NAMES.has(name)) control[name] ??= value
    } else (control.do === undefined ? intent.pairs : intent.appended).push(pair)
  }
  return intent
}

/** A GET form has the page's query in one field, and all its other fields are its own. */
export function readIntent(query: string): Intent {
  const pairs = query ? parseQuery(query) : []
  const formQuery = pairs.find(([key]) => key === FORM_FIELD)?.[1]
  if (formQuery === undefined) return takeApart(pairs)
  const intent = takeApart(parseQuery(formQuery).filter(([key]) => key !== `${CONTROL}do`))
  intent.formFields = pairs.filter(([key]) => key !== FORM_FIELD)
  return intent
}

/** Browsers never send a malformed escape, and guessing at one would change someone's text. */
export function assertEscapes(text: string, what: string): void {
  try {
    if (text.includes('%')) decodeURIComponent(text)
  } catch {
    throw new HttpError(
      400,
      `${what} has a malformed escape: each % must start the UTF-8 code of a character, as in %25`,
    )
  }
}

/** A page forgives whatever is in its address. Anything else has to be exact. */
export function assertIntent({ control }: Intent, query: string): void {
  if (control.do === undefined) return
  assertEscapes(query, 'The URL')
  for (const [name, choices] of Object.entries(CHOICES)) {
    const value = control[name as keyof Control] as string | undefined
    if (value !== undefined && !choices.includes(value)) {
      throw new HttpError(
        400,
        `The URL has ${CONTROL}${name}=${quote(value)}, but it must be one of ${choices.join(', ')}`,
      )
    }
  }
}

/** One of a few words, whatever the URL holds. */
export const kindOf = ({ control }: Intent): string => CHOICES.do?.find((kind) => kind === control.do) ?? 'page'

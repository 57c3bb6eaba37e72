import { isString } from '../../../hub-protocol/checks.js'
import { groupFields, toCrLf } from '../../../hub-protocol/link.js'
import { isHubKey } from '../../../hub-protocol/page-url.js'
import { copyParameters, getOwn, type PortletParameters, setOwn } from '../../../hub-protocol/parameters.js'
import type { Pair } from '../../../hub-protocol/query.js'
import { CALL_FIELD, FORM_FIELD } from '../../../hub-protocol/request.js'
import { KEY_FIELD } from '../../../hub-protocol/submit-key.js'
import type { PortletWindow } from '../../container/deployment/visible-page.js'
import type { Input } from '../../container/request/input.js'
import { HttpError, quote } from '../../support/http-error.js'
import type { AdmittedHttpRequest } from '../http/exchange.js'
import { assertLimit, type Field } from './limits.js'

export interface ReceivedInput extends Input {
  /** False if the body is something else, and has been left unread. */
  isForm: boolean
}

function readCall([name, text]: Field | [] = []): PortletParameters {
  try {
    if (name !== CALL_FIELD || !isString(text))
      throw new Error(`it is not the first field, nor the next after "${KEY_FIELD}"`)
    return copyParameters(JSON.parse(text))
  } catch (error) {
    const cause = error instanceof SyntaxError ? 'it is not JSON' : (error as Error).message.slice(0, 200)
    throw new HttpError(400, `The hub's message needs its parameters as JSON in the field "${CALL_FIELD}": ${cause}`)
  }
}

/** Gathers the parameters in their order: the URL's, the hub call's, then the form's fields. */
export function toInput(
  request: AdmittedHttpRequest,
  window: PortletWindow,
  fields: Field[] | undefined,
): ReceivedInput {
  const { c, intent } = request.exchange
  const { limits } = window.portlet
  const isAction = intent.control.do === 'action'
  const isHubCall = isAction && intent.control.reply !== undefined
  const type = c.req.header('content-type')
  if (!fields && isAction && type) {
    throw new HttpError(
      415,
      `An action takes a URL-encoded or multipart form, not ${quote(type)}: use a resource for other bodies`,
    )
  }

  const parameters = groupFields(
    intent.appended.filter(([key]) => !isHubKey(request.page.windows, key)),
    intent.parameters,
  )
  let count = 0
  for (const [name, values] of Object.entries(isHubCall ? readCall(fields?.shift()) : {})) {
    setOwn(parameters, name, [...(getOwn(parameters, name) ?? []), ...values])
    count += Math.max(values.length, 1)
  }
  assertLimit(limits, 'formFields', count + (fields?.length ?? 0))

  const texts: Pair[] = []
  const files: [string, File][] = []
  for (const [name, value] of fields ?? []) {
    // A button with `formmethod` posts a GET form's hidden field, which holds other windows' parameters.
    if (name === FORM_FIELD) continue
    if (isString(value)) texts.push(isHubCall ? [toCrLf(name), toCrLf(value)] : [name, value])
    // Browsers send a file input that was left empty as a file with no name.
    else if (value.name || value.size) files.push([name, value])
  }
  request.exchange.typed = groupFields(texts, parameters)
  return { parameters: request.exchange.typed, files, isForm: !!fields }
}

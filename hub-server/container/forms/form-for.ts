import type { StandardSchemaV1 } from '@standard-schema/spec'
import { html } from 'hono/html'
import { ACTION_NAMES } from '../../../hub-protocol/request.js'
import type { RenderContext } from '../../definitions/contexts.js'
import type { Form } from '../../definitions/forms.js'
import type { ActionUrlOptions } from '../../definitions/urls.js'
import { toAttributes } from '../../support/markup.js'
import { fingerprint } from '../../support/text.js'
import { toParameters } from '../request/url-parameters.js'
import { assertSchema } from './binding.js'
import { FormFields } from './form-fields.js'
import type { TypedForm } from './typed-form.js'

/** A window may have many forms. Their actions' names and parameters tell which one was refused. */
function isSentBy(typed: TypedForm, { name = 'default', actionParameters }: ActionUrlOptions): boolean {
  const sentName = ACTION_NAMES.flatMap((each) => typed.valuesOf(each) ?? [])[0] ?? 'default'
  const wasSent = ([key, values]: [string, (string | null)[]]): boolean =>
    values.every((value) => value === null || typed.valuesOf(key)?.includes(value))
  return sentName === name && Object.entries(toParameters(actionParameters)).every(wasSent)
}

/** Does the work of `c.formFor`. */
export function createForm(
  c: Pick<RenderContext, 'actionUrl' | 'message'> & { windowId: string },
  refused: TypedForm | undefined,
  schema: StandardSchemaV1,
  record: unknown,
  action: ActionUrlOptions | undefined,
): Form<Record<string, unknown>> {
  assertSchema(schema, 'formFor')
  const typed = refused && (!action || isSentBy(refused, action)) ? refused : undefined
  const key = action?.actionParameters && fingerprint(JSON.stringify(action.actionParameters))
  const idPrefix = [c.windowId, action?.name?.replace(/\s/g, '-'), key].filter(Boolean).join('-')
  const error = typed?.ownErrorOf('')
  return {
    ...new FormFields({ idPrefix, record, typed, translate: c.message }),
    alert: html`${error && html`<p class="portlet-field-error" role="alert">${c.message(error)}</p>`}`,
    get attributes() {
      return toAttributes({ method: 'post' as const, action: c.actionUrl(action) })
    },
  }
}

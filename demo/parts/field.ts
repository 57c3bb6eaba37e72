import { html } from 'hono/html'
import type { Markup, RenderContext } from 'portlet-hub/server'

/**
 * A labelled control, with the error that `bind` found. The label is the message with the field's name, and the
 * schema's errors are message keys too.
 */
export function field(
  c: RenderContext,
  name: string,
  control: (attributes: unknown) => unknown,
): Markup | Promise<Markup> {
  const id = `${c.namespace}-${name}`
  const error = c.form.getError(name)
  const attributes = html`id="${id}" name="${name}" ${error && html`aria-invalid="true" aria-describedby="${id}-error"`}`
  return html`<div class="field">
    <label for="${id}">${c.message(name)}</label>
    ${control(attributes)}
    ${error && html`<p class="field-error" id="${id}-error" role="alert">${c.message(error)}</p>`}
  </div>`
}

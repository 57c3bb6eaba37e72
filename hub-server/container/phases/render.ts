import { raw } from 'hono/html'
import type { InvalidForm } from '../../../hub-protocol/messages.js'
import type { RenderContext } from '../../definitions/contexts.js'
import type { RefusedForm } from '../../definitions/forms.js'
import type { CacheControl } from '../../definitions/services.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen, recover } from '../../support/awaitable.js'
import type { HttpError } from '../../support/http-error.js'
import { toHtml } from '../../support/markup.js'
import { CacheSlot } from '../cache/cache-slot.js'
import { MarkupContext } from '../context/context.js'
import { withRecord } from '../context/record.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { createForm } from '../forms/form-for.js'
import { clearingUnticked } from '../forms/get-forms.js'
import { TypedForm, toRefusedForm } from '../forms/typed-form.js'
import { Invocation } from '../request/invocation.js'
import type { PortalRequest } from '../request/portal-request.js'
import { tagPlaceholderOf, userTagOf } from '../request/user-tag.js'
import { renderChecked } from './markup-mistakes.js'

class RenderPhaseContext extends MarkupContext<'render'> implements RenderContext {
  readonly cache: CacheControl
  /** Not `namespace`, whose use by the portlet is watched. */
  readonly #windowId: string
  readonly #typed: TypedForm | undefined

  constructor(invocation: Invocation, cache: CacheControl, invalidForm: InvalidForm | undefined) {
    super(invocation)
    this.cache = cache
    this.#windowId = invocation.window.id
    this.#typed = invalidForm && new TypedForm(invalidForm)
  }

  get form(): RefusedForm {
    return toRefusedForm(this.#typed)
  }

  get formFor(): RenderContext['formFor'] {
    return (schema, record, action) =>
      createForm(
        { windowId: this.#windowId, actionUrl: this.actionUrl, message: this.message },
        this.#typed,
        schema,
        record,
        action,
      ) as never
  }
}

function renderCached(invocation: Invocation, slot: CacheSlot, render: () => unknown): unknown {
  const renderAndKeep = (): unknown =>
    andThen(toHtml(render()), (rendered) => {
      const markup = slot.confirmed ?? rendered
      if (!invocation.isOver) slot.keep(markup)
      return raw(markup)
    })
  return andThen(slot.lookUp(), (fresh) => (fresh ? raw(fresh.value) : renderAndKeep()))
}

function complete({ request, window }: Invocation, text: string): string {
  const markup = clearingUnticked(text, window)
  return window.portlet.cache ? markup.replaceAll(tagPlaceholderOf(request.runtime), userTagOf(request) ?? '') : markup
}

/** Gives the window's HTML, or the reason why there is none. It never throws. */
export function runRender(
  request: PortalRequest,
  window: PortletWindow,
  invalidForm: InvalidForm | undefined,
): Awaitable<string | HttpError> {
  const invocation = new Invocation(request, window, 'render')
  // What someone typed into a refused form is for one render only.
  const slot = new CacheSlot(invocation, invalidForm ? undefined : null)
  const c = new RenderPhaseContext(invocation, slot.control, invalidForm)
  const handler = window.portlet.renders.get(invocation.mode) as (c: RenderContext) => unknown
  const render = (): unknown => renderChecked(window, c, handler)
  const run = window.portlet.cache ? () => renderCached(invocation, slot, render) : render
  const finish = (result: unknown): Awaitable<string> => andThen(toHtml(result), (text) => complete(invocation, text))
  return recover<string | HttpError>(
    () => invocation.run(c, withRecord(invocation, run), finish),
    (error) => error as HttpError,
  )
}

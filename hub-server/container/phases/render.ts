import { raw } from 'hono/html'
import type { RenderContext } from '../../definitions/contexts.js'
import type { CacheControl, RefusedForm } from '../../definitions/services.js'
import type { Awaitable } from '../../definitions/values.js'
import { andThen, recover } from '../../support/awaitable.js'
import type { Refusal } from '../../support/http-error.js'
import { toHtml } from '../../support/markup.js'
import { CacheSlot } from '../cache/cache-slot.js'
import { MarkupContext } from '../context/context.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import { type Refused, viewRefused } from '../forms/binding.js'
import { Invocation } from '../request/invocation.js'
import type { Visit } from '../request/portal-request.js'

class RenderPhaseContext extends MarkupContext<'render'> implements RenderContext {
  readonly cache: CacheControl
  readonly #refused: Refused | undefined

  constructor(invocation: Invocation, cache: CacheControl, refused: Refused | undefined) {
    super(invocation)
    this.cache = cache
    this.#refused = refused
  }

  get form(): RefusedForm {
    return viewRefused(this.#refused)
  }
}

/** Gives the window's HTML, or the reason why there is none. It never throws. */
export function runRender(
  visit: Visit,
  window: PortletWindow,
  refused: Refused | undefined,
): Awaitable<string | Refusal> {
  const invocation = new Invocation(visit, window, 'render')
  // What someone typed into a refused form is for one render only.
  const slot = new CacheSlot(invocation, refused ? undefined : null)
  const c = new RenderPhaseContext(invocation, slot.control, refused)
  const render = window.portlet.renders.get(invocation.mode) as (c: RenderContext) => unknown

  const renderCached = (): unknown => {
    const fresh = slot.lookUp()
    if (fresh) return raw(fresh.value)
    return andThen(toHtml(render(c)), (rendered) => {
      const markup = slot.confirmed ?? rendered
      if (!invocation.isOver) slot.keep(markup)
      return raw(markup)
    })
  }
  return recover<string | Refusal>(
    () => invocation.run(c, window.portlet.cache ? renderCached : () => render(c), toHtml),
    (refusal) => refusal as Refusal,
  )
}

import { html } from 'hono/html'
import type { ActionContext, EventContext, FilterMapping, PortletContext } from 'portlet-hub/server'

/** Each stands in for the Java or JSP at `source`. Delete them when nothing calls them any more. */
export const todo = {
  view: (source: string) => html`<p>Still to port: <code>${source}</code></p>`,
  action: (c: ActionContext | EventContext, source: string) => c.flash(`Still to port: ${source}`, 'warning'),
  resource: (source: string) => new Response(`Still to port: ${source}`, { status: 501 }),
  filter:
    (_source: string): FilterMapping['filter'] =>
    (_c, next) =>
      next(),
  validator: (_source: string) => (): string[] => [],
}

/** As `@RolesAllowed` does. Anyone else gets "not found". */
export function requireRole(c: PortletContext, ...roles: string[]): void {
  if (!roles.some((role) => c.isUserInRole(role))) c.notFound()
}

/** Puts a class around a portlet's markup, as Liferay's `css-class-wrapper` does. */
export const wrapIn = (className: string): FilterMapping => ({
  phases: ['render'],
  filter: async (_c, next) => html`<div class="${className}">${await next()}</div>`,
})

export const stylesheet = (url: string) => html`<link rel="stylesheet" href="${url}">`

export const script = (url: string, { defer = false } = {}) => html`<script src="${url}" ${defer && 'defer'}></script>`

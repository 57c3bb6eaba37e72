import { html } from 'hono/html'
import type { RenderContext } from 'portlet-hub/server'

/** Loads a portlet client from clients/, and tells it which window it is in. */
export const clientScript = (c: RenderContext, file: string) =>
  html`<script src="${c.fileUrl(file)}" data-window="${c.namespace}" nonce="${c.nonce}"></script>`

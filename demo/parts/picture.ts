import { html } from 'hono/html'

/** One of the drawings in styles/pictures.svg, as large as the text around it. */
export const picture = (name: string) =>
  html`<svg class="drawing" aria-hidden="true"><use href="/assets/pictures.svg#${name}" /></svg>`

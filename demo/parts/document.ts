import { html } from 'hono/html'

export const commonHead = html`<meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="icon" href="/assets/icon.svg">`

export const brand = html`<a class="portal-name" href="/shop"><img src="/assets/icon.svg" alt="">Greenhouse</a>`

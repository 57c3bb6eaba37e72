import {
  HEAD_END_ELEMENT,
  HEAD_MARK,
  PAGE_ELEMENT,
  type PageDescription,
  type WindowHead,
} from '../../hub-protocol/messages.js'
import type { CollectedHead } from '../container/phases/head-markup.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { userTagOf } from '../container/request/user-tag.js'
import { ASSETS_SEGMENT } from '../definitions/checks/page.js'
import { oncePer } from '../support/collections.js'
import { escapeText } from '../support/markup.js'
import { assets } from './assets.js'
import { describe, stampOf } from './description.js'
import { titleOf } from './template-context.js'

/**
 * On plain HTTP, `Origin` is the only sign that a form is the page's own, and under `no-referrer` browsers send it as
 * `null`. This policy overrides the header's, and still tells other sites nothing.
 */
const REFERRER_POLICY = '<meta name="referrer" content="same-origin">'

/** No text in it can end the script element. */
const toScriptJson = (value: object): string => JSON.stringify(value).replaceAll('<', '\\u003c')

/** The largest part of a description, and the same in every request. */
const windowsAsJson = oncePer(toScriptJson)

/** The portal's part of `<head>`. The hub comes before anything of a portlet's. */
export function renderHead(
  request: PortalRequest,
  title: string,
  { items, byWindow }: CollectedHead,
  needsOrigin: boolean,
): string {
  const { exchange, runtime } = request
  const nonce = exchange.nonce ? ` nonce="${escapeText(exchange.nonce)}"` : ''
  const folder = `${exchange.portalUrl}/${ASSETS_SEGMENT}/`
  const { windows, ...rest } = describe(request)
  const changing: Omit<PageDescription, 'windows'> = Object.assign(rest, {
    stamp: stampOf(request),
    owner: userTagOf(request),
    title: titleOf(request.page.definition, request.locale),
    heads: [...byWindow].map(([{ id }, head]): [string, WindowHead] => [id, head]),
  })
  const description = `{"windows":${windowsAsJson(windows)},${toScriptJson(changing).slice(1)}`
  const stylesheets = [folder + assets.css.name, ...(runtime.options.stylesheets ?? [])]
  return [
    `<title>${escapeText(title)}</title>`,
    needsOrigin ? REFERRER_POLICY : '',
    `<script type="application/json" id="${PAGE_ELEMENT}"${nonce}>${description}</script>`,
    `<script src="${escapeText(folder + assets.js.name)}"${nonce}></script>`,
    ...stylesheets.map((url) => `<link rel="stylesheet" href="${escapeText(url)}"${nonce}>`),
    ...items.map(({ id, markup }) => `<!--${HEAD_MARK}${id}-->${markup}`),
    `<template id="${HEAD_END_ELEMENT}"></template>`,
  ].join('')
}

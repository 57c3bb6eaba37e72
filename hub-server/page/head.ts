import {
  HEAD_END_ELEMENT,
  HEAD_MARK,
  PAGE_ELEMENT,
  type PageDescription,
  type WindowHead,
} from '../../hub-protocol/messages.js'
import type { PortletWindow } from '../container/deployment/visible-page.js'
import type { CollectedHead } from '../container/phases/head-markup.js'
import type { Exchange } from '../container/request/exchange.js'
import type { PortalRequest } from '../container/request/portal-request.js'
import { userTagOf } from '../container/request/user-tag.js'
import { ASSETS_SEGMENT } from '../definitions/checks/page.js'
import type { PortalOptions } from '../definitions/portal.js'
import { oncePer } from '../support/collections.js'
import { escapeText, flat, toAttributes } from '../support/markup.js'
import { type Asset, assets } from './assets.js'
import { describe, stampOf } from './description.js'
import { titleOf } from './navigation.js'

/**
 * On plain HTTP, `Origin` is the only sign that a form is the page's own, and under `no-referrer` browsers send it as
 * `null`. This policy overrides the header's, and still tells other sites nothing.
 */
const REFERRER_POLICY = '<meta name="referrer" content="same-origin">'

/** No text in it can end the script element. */
const toScriptJson = (value: object): string => JSON.stringify(value).replaceAll('<', '\\u003c')

/** The largest part of a description, and the same in every request. */
const windowsAsJson = oncePer((windows: object) => flat`${toScriptJson(windows)},`)

export const nonceAttribute = ({ nonce }: Exchange): string => (nonce ? ` nonce="${escapeText(nonce)}"` : '')

export const assetUrl = ({ portalUrl }: Exchange, { name }: Asset): string => `${portalUrl}/${ASSETS_SEGMENT}/${name}`

export const stylesheetLinks = (exchange: Exchange, urls: readonly string[]): string =>
  urls.map((url) => `<link rel="stylesheet" href="${escapeText(url)}"${nonceAttribute(exchange)}>`).join('')

/** Drag and drop loads only once the editor is open. */
const editorScript = (exchange: Exchange): string =>
  `<script src="${escapeText(assetUrl(exchange, assets.editor))}" data-drag="${escapeText(assetUrl(exchange, assets.drag))}"${nonceAttribute(exchange)}></script>`

function scriptTag(exchange: Exchange, script: NonNullable<PortalOptions['scripts']>[number]): string {
  const { src, type, defer } = typeof script === 'string' ? { src: script } : script
  return `<script ${toAttributes({ src, type, defer })}${nonceAttribute(exchange)}></script>`
}

/** The portal's part of `<head>`. The hub comes before anything of a portlet's. */
export function renderHead(
  request: PortalRequest,
  title: string,
  { items, byWindow }: CollectedHead,
  { windows: shown, needsOrigin }: { windows: readonly PortletWindow[]; needsOrigin: boolean },
): string {
  const { exchange, runtime } = request
  const nonce = nonceAttribute(exchange)
  const described = describe(request, shown)
  const { windows, live } = described
  const changing: Partial<PageDescription> = Object.assign(described as Partial<PageDescription>, {
    windows: undefined,
    stamp: stampOf(request),
    owner: userTagOf(request),
    title: titleOf(request.page.definition, request.locale),
    heads: [...byWindow].map(([{ id }, head]): [string, WindowHead] => [id, head]),
  })
  const description = `{"windows":${windowsAsJson(windows)}${toScriptJson(changing).slice(1)}`
  return [
    `<title>${escapeText(title)}</title>`,
    needsOrigin ? REFERRER_POLICY : '',
    `<script type="application/json" id="${PAGE_ELEMENT}"${nonce}>${description}</script>`,
    `<script src="${escapeText(assetUrl(exchange, assets.js))}"${nonce}></script>`,
    live ? `<script src="${escapeText(assetUrl(exchange, assets.live))}"${nonce}></script>` : '',
    request.page.definition.editable ? editorScript(exchange) : '',
    stylesheetLinks(exchange, [assetUrl(exchange, assets.css), ...(runtime.options.stylesheets ?? [])]),
    ...(runtime.options.scripts ?? []).map((script) => scriptTag(exchange, script)),
    ...items.map(({ id, markup }) => `<!--${HEAD_MARK}${id}-->${markup}`),
    `<template id="${HEAD_END_ELEMENT}"></template>`,
  ].join('')
}

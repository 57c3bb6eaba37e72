import { compareVersions, validate } from 'compare-versions'
import type { Awaitable, Dependency } from '../../definitions/values.js'
import { all, andThen, inTime, recover } from '../../support/awaitable.js'
import { addTo } from '../../support/collections.js'
import { escapeText, toHtml } from '../../support/markup.js'
import { fingerprint } from '../../support/text.js'
import type { PortletWindow } from '../deployment/visible-page.js'
import type { PortalRequest } from '../request/portal-request.js'
import type { Head } from './head.js'

/** Markup for `<head>`. The browser adds each key once. */
export interface HeadItem {
  key: string
  markup: string
}

const keyOf = ({ scope = '', name }: Dependency): string => JSON.stringify([scope, name])

const isTheHub = ({ name, scope = '' }: Dependency): boolean =>
  name === 'PortletHub' && /^(javax|jakarta)\.portlet$/.test(scope)

/** Highest first. Versions that aren't semantic, such as `2.0.Final`, are compared as text with numbers in it. */
const byVersion = ({ version: a = '0' }: Dependency, { version: b = '0' }: Dependency): number =>
  validate(a) && validate(b) ? compareVersions(b, a) : b.localeCompare(a, 'en', { numeric: true })

/** A comment, an element whose content is text, or any other start tag. So nothing inside one is taken for a tag. */
const TOKEN =
  /<!--.*?-->|<(script|style|textarea|title)(?=[\s/>])((?:"[^"]*"|'[^']*'|[^>"'])*)>.*?(?:<\/\1|$)|<([a-z][^\s/>]*)((?:"[^"]*"|'[^']*'|[^>"'])*)>/gis

/** A dependency is declared before there is a nonce, so the portal adds it. */
function withNonce(markup: string, nonce: string | undefined): string {
  if (!nonce) return markup
  return markup.replace(
    TOKEN,
    (token, textTag?: string, textAttributes?: string, tag = textTag ?? '', attributes = textAttributes ?? '') => {
      const hasNonce = /\snonce\s*=/i.test(attributes.replace(/"[^"]*"|'[^']*'/g, ''))
      if (hasNonce || !/^(script|style|link)$/i.test(tag)) return token
      return `<${tag} nonce="${escapeText(nonce)}"${token.slice(tag.length + 1)}`
    },
  )
}

function markupFor(request: PortalRequest, wanted: Dependency[]): Awaitable<string> {
  const [best] = wanted.sort(byVersion) as [Dependency]
  const supplied = (request.runtime.options.dependencies ?? []).filter(
    ({ name, scope = best.scope }) => name === best.name && scope === best.scope,
  )
  const source =
    best.markup === undefined
      ? [...supplied, ...wanted].sort(byVersion).find(({ markup }) => markup !== undefined)
      : best
  if (!source)
    throw new Error(`Dependency "${best.name}" has no markup: give it some, or list it in the portal's "dependencies"`)
  const html = inTime(`The markup of dependency "${best.name}"`, request.runtime.limits, toHtml(source.markup))
  return andThen(html, (markup) => withNonce(markup, request.exchange.nonce))
}

/** Each dependency once and in its highest version, static before dynamic; then what the heads returned. */
export function collectHead(
  request: PortalRequest,
  windows: readonly PortletWindow[],
  heads: readonly Head[],
): Awaitable<HeadItem[]> {
  const wanted = new Map<string, Dependency[]>()
  const want = (dependency: Dependency): void => {
    const key = keyOf(dependency)
    if (!isTheHub(dependency)) addTo(wanted, key, dependency)
  }
  for (const { portlet } of windows) portlet.definition.dependencies?.forEach(want)
  for (const { dependencies } of heads) dependencies.forEach(want)

  const report = (error: unknown): string => {
    request.runtime.report(error, { phase: 'head', request: request.raw })
    return ''
  }
  const dependencies = [...wanted].map(([key, versions]) =>
    andThen(
      recover(() => markupFor(request, versions), report),
      (markup): HeadItem => ({ key: fingerprint(key), markup }),
    ),
  )
  const own = new Map<string, HeadItem>()
  for (const { markup } of heads) {
    if (!markup) continue
    const key = fingerprint(markup.replaceAll(request.exchange.nonce ?? '', ''))
    own.set(key, { key, markup })
  }
  return andThen(all(dependencies), (items) => [...items, ...own.values()])
}

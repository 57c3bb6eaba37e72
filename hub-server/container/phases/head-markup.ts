import { compareVersions, validate } from 'compare-versions'
import type { HeadItem, WindowHead } from '../../../hub-protocol/messages.js'
import type { Awaitable, Dependency } from '../../definitions/values.js'
import { inTime } from '../../support/awaitable.js'
import { addTo, oncePer } from '../../support/collections.js'
import { escapeText, toHtml } from '../../support/markup.js'
import { extendTags } from '../../support/tags.js'
import { fingerprint } from '../../support/text.js'
import type { PortletWindow, VisiblePage } from '../deployment/visible-page.js'
import type { PortalRequest } from '../request/portal-request.js'
import type { Head } from './head.js'

/** All that some windows want in `<head>`, and each window's own part of it. */
export interface CollectedHead {
  items: HeadItem[]
  byWindow: ReadonlyMap<PortletWindow, WindowHead>
}

const keyOf = ({ scope = '', name }: Dependency): string => JSON.stringify([scope, name])

const isTheHub = ({ name, scope = '' }: Dependency): boolean =>
  name === 'PortletHub' && /^(javax|jakarta)\.portlet$/.test(scope)

/** Highest first. Versions that aren't semantic, such as `2.0.Final`, are compared as text with numbers in it. */
const byVersion = ({ version: a = '0' }: Dependency, { version: b = '0' }: Dependency): number =>
  validate(a) && validate(b) ? compareVersions(b, a) : b.localeCompare(a, 'en', { numeric: true })

/** A dependency is declared before there is a nonce, so the portal adds it. */
function withNonce(markup: string, nonce: string | undefined): string {
  if (!nonce) return markup
  return extendTags(markup, ({ name, attributes }) =>
    /^(script|style|link)$/.test(name) && !attributes.has('nonce') ? ` nonce="${escapeText(nonce)}"` : '',
  )
}

/** The version whose markup is used when these are wanted. */
function chooseSource({ runtime }: PortalRequest, wanted: readonly Dependency[]): Dependency {
  const [best] = wanted.toSorted(byVersion) as [Dependency]
  if (best.markup !== undefined) return best
  const supplied = (runtime.options.dependencies ?? []).filter(
    ({ name, scope = best.scope }) => name === best.name && scope === best.scope,
  )
  return [...supplied, ...wanted].sort(byVersion).find(({ markup }) => markup !== undefined) ?? best
}

/** A dependency whose markup fails has none, and costs the page nothing else. */
async function markupOf(request: PortalRequest, { name, markup }: Dependency): Promise<string> {
  try {
    if (markup === undefined)
      throw new Error(`Dependency "${name}" has no markup: give it some, or list it in the portal's "dependencies"`)
    return await inTime(`The markup of dependency "${name}"`, request.runtime.limits, toHtml(markup))
  } catch (error) {
    request.runtime.report(error, { phase: 'head', request: request.raw, userId: request.user?.id })
    return ''
  }
}

function byKey(dependencies: readonly Dependency[]): Map<string, Dependency[]> {
  const versions = new Map<string, Dependency[]>()
  for (const dependency of dependencies) if (!isTheHub(dependency)) addTo(versions, keyOf(dependency), dependency)
  return versions
}

const staticOf = ({ portlet }: PortletWindow): readonly Dependency[] => portlet.definition.dependencies ?? []
const staticOfPage = oncePer((page: VisiblePage) => byKey([...page.windows.values()].flatMap(staticOf)))

const withoutNonce = (markup: string, { exchange }: PortalRequest): string =>
  markup.replaceAll(exchange.nonce ?? '', '')

/** Makes the items of one response. Every window's static versions count, so that a reply chooses as the page did. */
function dependencyItems(request: PortalRequest): (name: string, added?: readonly Dependency[]) => Promise<HeadItem> {
  const markupOnce = oncePer((source: Dependency) => markupOf(request, source))
  return async (name, added = []) => {
    const markup = await markupOnce(chooseSource(request, [...(staticOfPage(request.page).get(name) ?? []), ...added]))
    const key = fingerprint(name)
    return {
      key,
      id: `${key}.${fingerprint(withoutNonce(markup, request))}`,
      markup: withNonce(markup, request.exchange.nonce),
    }
  }
}

interface WindowWithHead {
  window: PortletWindow
  head: Head
}

const NOTHING: CollectedHead = { items: [], byWindow: new Map() }

/** Each dependency once and in its highest version, static before dynamic; then what the heads returned. */
export function collectHead(request: PortalRequest, heads: readonly WindowWithHead[]): Awaitable<CollectedHead> {
  const asking = heads.filter(
    ({ window, head }) => head.markup || head.pageTitle || head.dependencies.length || staticOf(window).length,
  )
  return asking.length ? collect(request, asking) : NOTHING
}

async function collect(request: PortalRequest, asking: readonly WindowWithHead[]): Promise<CollectedHead> {
  const itemOf = dependencyItems(request)
  const added = byKey(asking.flatMap(({ head }) => head.dependencies))
  const names = new Set([...byKey(asking.flatMap(({ window }) => staticOf(window))).keys(), ...added.keys()])
  const dependencies = await Promise.all([...names].map((name) => itemOf(name, added.get(name))))

  const own = new Map<string, HeadItem>()
  const byWindow = new Map<PortletWindow, WindowHead>()
  for (const { window, head } of asking) {
    const { markup, pageTitle, dependencies } = head
    const addedHere = byKey(dependencies)
    const wanted = [...new Set([...byKey(staticOf(window)).keys(), ...addedHere.keys()])]
    const items = await Promise.all(wanted.map((name) => itemOf(name, addedHere.get(name))))
    if (markup) {
      const key = fingerprint(withoutNonce(markup, request))
      items.push({ key, id: key, markup })
      own.set(key, { key, id: key, markup })
    }
    byWindow.set(window, { items: items.map(({ id }) => id), title: pageTitle || undefined })
  }
  return { items: [...dependencies, ...own.values()], byWindow }
}

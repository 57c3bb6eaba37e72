import { type BundleFiles, readBundle, titlesIn } from './bundles.js'
import type { Element } from './files/element.js'
import { quote } from './files/error.js'
import { mergeTexts, type Texts, toLocale, toMessages, UNLABELLED } from './locales.js'
import type { PortletEntry } from './types.js'

type PortletTexts = Required<Pick<PortletEntry, 'title' | 'messages'>>

function readLocale(element: Element, text: string): string | undefined {
  const locale = toLocale(text)
  if (!locale) element.warn(`${quote(text)} is not a locale, and is left out. Write one such as "en" or "pt-BR".`)
  return locale
}

function byLocale(elements: readonly Element[]): Map<string, string> {
  const texts = new Map<string, string>()
  for (const element of elements) {
    const language = element.inherited('xml:lang')
    const locale = (language && readLocale(element, language)) || UNLABELLED
    if (texts.has(locale)) element.used = false
    else if (element.text) texts.set(locale, element.text.replace(/[ \t\r\n]+/g, ' '))
  }
  return texts
}

/** Puts the unlabelled text first, as the fallback. The schema calls it English, unless another text is. */
function label(texts: ReadonlyMap<string, string>, fallback: string): Map<string, string> {
  const unlabelled = texts.get(UNLABELLED)
  const labelled = [...texts].filter(([locale]) => locale !== UNLABELLED)
  return new Map(unlabelled === undefined ? labelled : [[fallback, unlabelled], ...labelled])
}

function readOwnTexts(portlet: Element): PortletTexts {
  const infos = portlet.all('portlet-info')
  const info = (name: string) => byLocale(infos.flatMap((element) => element.all(name)))
  const kinds = {
    title: info('title'),
    'short-title': info('short-title'),
    keywords: info('keywords'),
    'display-name': byLocale(portlet.all('display-name')),
    description: byLocale(portlet.all('description')),
  }
  const fallback = Object.values(kinds).some((texts) => texts.has(UNLABELLED) && texts.has('en')) ? 'und' : 'en'

  const messages = new Map<string, Record<string, string>>()
  if (Object.values(kinds).some((texts) => texts.has(UNLABELLED))) messages.set(fallback, {})
  for (const [kind, texts] of Object.entries(kinds)) {
    for (const [locale, text] of label(texts, fallback)) {
      messages.set(locale, { ...messages.get(locale), [`javax.portlet.${kind}`]: text })
    }
  }
  for (const element of portlet.all('supported-locale')) {
    for (const text of element.text.split(/[\s,]+/).filter(Boolean)) {
      const locale = readLocale(element, text)
      if (locale && !messages.has(locale)) messages.set(locale, {})
    }
  }

  const titles = kinds.title.size > 0 ? kinds.title : kinds['display-name']
  const only = titles.size === 1 ? titles.get(UNLABELLED) : undefined
  return { title: only ?? Object.fromEntries(label(titles, fallback)), messages: Object.fromEntries(messages) }
}

/** Titles by locale are laid over the descriptor's. One for no locale or for English replaces its unlabelled one. */
export function withTitles(
  own: PortletEntry['title'],
  titles: ReadonlyMap<string, string>,
): PortletTexts['title'] | undefined {
  if (!titles.size) return own
  const { en, und, ...others } = typeof own === 'string' ? { en: own, und: undefined } : (own ?? {})
  const base = titles.get(UNLABELLED)
  const english = titles.get('en') ?? base ?? en
  const fallback = base ?? und
  const all = {
    ...(fallback && fallback !== english && { und: fallback }),
    ...(english && { en: english }),
    ...others,
    ...Object.fromEntries([...titles].filter(([locale]) => locale !== UNLABELLED)),
  }
  return english && Object.keys(all).length === 1 ? english : all
}

export function readTexts(portlet: Element, name: string, files: BundleFiles | undefined): Partial<PortletTexts> {
  const own = readOwnTexts(portlet)
  const [element] = portlet.peek('resource-bundle')
  if (!element?.text) return own
  if (!files) {
    if (typeof own.title !== 'string' && !Object.keys(own.title).length)
      element.warn(`The portlet ${quote(name)} has no title but in its resource bundle. Pass the option "bundles".`)
    return own
  }
  const bundle = readBundle(files, element.use().text)
  if (!bundle.size)
    element.warn(`No file of the resource bundle ${quote(element.text)} was found, so its texts are missing.`)
  const hasBase = bundle.has(UNLABELLED) || 'und' in own.messages
  const fallback = 'und' in own.messages ? 'und' : 'en'
  const declared: Texts = new Map(
    Object.entries(own.messages).map(([locale, texts]) => [
      hasBase && locale === fallback ? UNLABELLED : locale,
      new Map(Object.entries(texts)),
    ]),
  )
  return {
    title: withTitles(own.title, titlesIn(bundle, name, true)),
    messages: toMessages(mergeTexts([declared, bundle])),
  }
}

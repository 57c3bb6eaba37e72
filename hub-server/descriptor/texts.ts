import type { Element } from './element.js'
import { quote } from './error.js'
import type { PortletEntry } from './types.js'

const UNLABELLED = ''

/** Java's `en_US` as `en-US`. Variants that a language tag can't hold, as in `ja_JP_JP`, are dropped. */
function readLocale(element: Element, text: string): string | undefined {
  const parts = text.split(/[-_]/, 8)
  for (; parts.length > 0; parts.pop()) {
    try {
      if (/^[a-z]{2,3}$/i.test(parts[0] ?? '')) return Intl.getCanonicalLocales(parts.join('-'))[0]
    } catch {}
  }
  element.warn(`${quote(text)} is not a locale, and is left out. Write one such as "en" or "pt-BR".`)
  return undefined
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

export function readTexts(portlet: Element): Pick<PortletEntry, 'title' | 'messages'> {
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

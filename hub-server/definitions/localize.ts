import { LRUCache } from 'lru-cache'
import { getOwn } from '../../hub-protocol/parameters.js'
import type { LocalizedText, Messages } from './values.js'

const normalize = (tag: string): string => tag.toLowerCase().replaceAll('_', '-')
/** Names that browsers and sites use for one language. `Intl` knows the others, such as `iw` for `he`. */
const SAME_LANGUAGE: Readonly<Record<string, string>> = { nb: 'no', nn: 'no' }

interface Likely {
  language: string
  script?: string
  region?: string
}

/** `Intl` takes longer over a tag than a window takes to render. */
const knownTags = new LRUCache<string, Likely>({ max: 1000 })

/** What a tag most likely means: `zh-TW` is Chinese, in the traditional script, in Taiwan. */
function likelyOf(tag: string): Likely {
  let likely = knownTags.get(tag)
  if (likely) return likely
  try {
    const { language, script, region } = new Intl.Locale(normalize(tag)).maximize()
    likely = { language: getOwn(SAME_LANGUAGE, language) ?? language, script, region }
  } catch {
    likely = { language: normalize(tag).split('-', 1)[0] as string }
  }
  knownTags.set(tag, likely)
  return likely
}

/** True if `tag` is the wanted locale or one of its parents, in the same script. */
export const covers = (tag: string, wanted: string): boolean =>
  `${normalize(wanted)}-`.startsWith(`${normalize(tag)}-`) && likelyOf(tag).script === likelyOf(wanted).script

const isSameLanguage = (a: string, b: string): boolean => likelyOf(a).language === likelyOf(b).language

export const isSameScript = (a: string, b: string): boolean => likelyOf(a).script === likelyOf(b).script

/** The available locales that suit the wanted one, best first: itself, its parents, its script's regions, the rest. */
export function suitingLocales(available: readonly string[], wanted: string): string[] {
  const closeness = (tag: string): number => {
    if (covers(tag, wanted)) return 2 + tag.length
    return isSameScript(tag, wanted) ? 1 + Number(likelyOf(tag).region === likelyOf(wanted).region) : 0
  }
  return available.filter((tag) => isSameLanguage(tag, wanted)).sort((a, b) => closeness(b) - closeness(a))
}

export function localize(text: LocalizedText | undefined, locale: string): string | undefined {
  if (typeof text !== 'object') return text
  const locales = Object.keys(text)
  return text[suitingLocales(locales, locale)[0] ?? locales[0] ?? '']
}

/** Looks in the locales that suit, and nowhere else. */
export function findMessage(messages: Messages, locale: string, key: string): string | undefined {
  for (const tag of suitingLocales(Object.keys(messages), locale)) {
    const message = getOwn(messages[tag] ?? {}, key)
    if (message !== undefined) return message
  }
}

/** Falls back on the first locale, and then on the key itself. */
export function formatMessage(
  messages: Messages,
  locale: string,
  key: string,
  values: Readonly<Record<string, string | number>>,
): string {
  const message = findMessage(messages, locale, key) ?? getOwn(Object.values(messages)[0] ?? {}, key) ?? key
  return message.replace(/\{(\w+)\}/g, (placeholder, name) => String(getOwn(values, name) ?? placeholder))
}

import { getOwn } from '../../hub-protocol/parameters.js'
import type { LocalizedText, Messages } from './values.js'

const normalize = (tag: string): string => tag.toLowerCase().replaceAll('_', '-')
const languageOf = (tag: string): string => normalize(tag).split('-', 1)[0] as string

/** The available locales that suit the wanted one, best first: itself, its parents, then its language's other regions. */
export function suitingLocales(available: readonly string[], wanted: string): string[] {
  const target = `${normalize(wanted)}-`
  const closeness = (tag: string): number => (target.startsWith(`${normalize(tag)}-`) ? tag.length : 0)
  return available.filter((tag) => languageOf(tag) === languageOf(wanted)).sort((a, b) => closeness(b) - closeness(a))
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

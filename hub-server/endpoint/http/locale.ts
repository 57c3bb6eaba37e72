import { LRUCache } from 'lru-cache'
import type { Runtime } from '../../container/deployment/runtime.js'
import { covers, isSameScript, suitingLocales } from '../../definitions/localize.js'
import { oncePer } from '../../support/collections.js'

const LANGUAGE_TAG = /^[a-z]{2,3}(-[a-z0-9]{1,8}){0,4}$/i
const MOST_TAGS = 20

/** The result goes to `Intl`, which throws for a tag that isn't well-formed. */
function canonical(tag: string): string | undefined {
  try {
    return LANGUAGE_TAG.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined
  } catch {
    return undefined
  }
}

function acceptedTags(header: string): string[] {
  return header
    .split(',', MOST_TAGS)
    .map((part) => ({
      tag: part.split(';', 1)[0]?.trim() ?? '',
      weight: Number(/;\s*q=([\d.]+)/i.exec(part)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag)
}

/** If the site has only other regions of the tag's language, one that the browser names too goes first. */
function findLocale(locales: readonly string[], tag: string, wanted: readonly string[]): string | undefined {
  const suiting = suitingLocales(locales, tag)
  const [best] = suiting
  if (!best || covers(best, tag)) return best
  const named = wanted.flatMap((other) => suiting.filter((each) => covers(each, other) && isSameScript(each, tag)))
  return named[0] ?? best
}

/** The user's own choice goes first, then the browser's, then the site's first locale. */
function negotiate(
  chosen: string | undefined,
  header: string | undefined,
  locales: readonly string[] | undefined,
): string {
  const wanted = header ? acceptedTags(header) : []
  if (chosen) wanted.unshift(chosen.replaceAll('_', '-'))
  for (const tag of wanted) {
    const locale = locales ? findLocale(locales, tag, wanted) : canonical(tag)
    if (locale) return locale
  }
  return locales?.[0] ?? 'en'
}

/** Browsers send few different headers, and `Intl` takes longer over one than a window takes to render. */
const knownChoices = oncePer(
  (_: Runtime) =>
    new LRUCache<string, string>({ maxSize: 50_000, sizeCalculation: (_locale, key) => key.length + 100 }),
)

export function chooseLocale(runtime: Runtime, chosen: string | undefined, header = ''): string {
  const known = knownChoices(runtime)
  const key = chosen ? `${chosen}\n${header}` : header
  let locale = known.get(key)
  if (locale === undefined) {
    locale = negotiate(chosen, header, runtime.options.locales)
    known.set(key, locale)
  }
  return locale
}

/** Java's `en_US` as `en-US`, and its `iw` as `he`. Variants that a language tag can't hold, as in `ja_JP_JP`, are dropped. */
export function toLocale(text: string): string | undefined {
  const parts = text.split(/[-_]/, 8)
  for (; parts.length > 0; parts.pop()) {
    try {
      if (/^[a-z]{2,3}$/i.test(parts[0] ?? '')) return Intl.getCanonicalLocales(parts.join('-'))[0]
    } catch {}
  }
}

/** Texts by locale and key. The first locale is the fallback. */
export type Texts = Map<string, Map<string, string>>

/** For a text that says nothing of its language. */
export const UNLABELLED = ''

/** Of two texts for one locale and key, the later counts. */
export function mergeTexts(all: readonly Texts[]): Texts {
  const merged: Texts = new Map()
  for (const [locale, texts] of all.flatMap((each) => [...each]))
    merged.set(locale, new Map([...(merged.get(locale) ?? []), ...texts]))
  return merged
}

/** Puts the unlabelled texts first, as the fallback. They are called English, unless English has other texts. */
export function toMessages(texts: Texts): Record<string, Record<string, string>> {
  const {
    [UNLABELLED]: base,
    en,
    ...others
  } = Object.fromEntries([...texts].map(([locale, each]) => [locale, Object.fromEntries(each)]))
  const differs = base && en && Object.keys(en).some((key) => Object.hasOwn(base, key) && base[key] !== en[key])
  if (differs) return { und: base, en, ...others }
  return base || en ? { en: { ...base, ...en }, ...others } : others
}

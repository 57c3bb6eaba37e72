import { isDeepStrictEqual } from 'node:util'
import type { LocalizedText, Messages } from '../../../hub-server/definitions/values.js'
import { localeOfFile, readBundle, titlesIn } from '../../../hub-server/descriptor/bundles.js'
import { mergeTexts, type Texts, toMessages } from '../../../hub-server/descriptor/locales.js'
import { withTitles } from '../../../hub-server/descriptor/texts.js'
import type { JavaProject, Reader } from '../model.js'

/** Any other `.properties` file may hold settings and passwords, unless it has translations or something names it. */
const USUAL_NAME =
  /(?:^|\/)(?:Language|[mM]essages?|MessageResources|ApplicationResources|i18n|labels|Resource|Portlet)$/
const NAMING = /<\w+:(?:setBundle|bundle|loadBundle)\s[^>]*?basename\s*=\s*["']([\w./-]+)["']/g
const TRANSLATED = /^(.*?)_[a-z]{2}(?:_[A-Z]{2}(?:_\w+)?)?\.properties$/
const NO_TEXTS =
  /(?:^|\/)(?:portal|portlet|service|build|log4j|config\w*|application|db|database|datasource|jdbc)[^/]*$/

/** As `content.Language`. */
const nameOf = (stem: string): string =>
  stem.replace(/^(?:.*\/)?(?:resources|classes|java|src)\//, '').replaceAll('/', '.')

/** The bundles that the project's views use though no descriptor names them. */
function commonBundles({ paths }: JavaProject, reader: Reader): string[] {
  const files = paths.filter((path) => path.endsWith('.properties'))
  const usual = files
    .map((path) => TRANSLATED.exec(path)?.[1] ?? path.replace(/\.properties$/, ''))
    .filter((stem) => USUAL_NAME.test(stem))
  const translated = files.flatMap((path) => TRANSLATED.exec(path)?.[1] ?? []).filter((stem) => !NO_TEXTS.test(stem))
  const views = paths.filter((path) => /\.(?:jsp[fx]?|xhtml)$/.test(path))
  const named = views.flatMap((path) =>
    [...(reader.attempt(path, () => reader.source(path).text) ?? '').matchAll(NAMING)].map(([, name = '']) => name),
  )
  return [...new Set([...[...translated, ...usual].map(nameOf), ...named])]
}

function translate(key: string, messages: Messages): LocalizedText {
  const texts = Object.entries(messages).flatMap(([locale, each]) =>
    Object.hasOwn(each, key) && each[key] ? [[locale, each[key]]] : [],
  )
  if (texts.length) return texts.length > 1 ? Object.fromEntries(texts) : (texts[0]?.[1] as string)
  return key.replace(/^category\.(.)/, (_, letter) => letter.toUpperCase())
}

/** Gives each portlet its messages, and its title and its category in every language. */
export function addTexts(project: JavaProject, reader: Reader): void {
  // The sources go before their compiled copies.
  const candidates = project.paths
    .filter((path) => /\.(?:properties|xml)$/.test(path))
    .sort((a, b) => Number(b.includes('/classes/')) - Number(a.includes('/classes/')))
  const read = (name: string): Texts => {
    const files = candidates.filter((path) => localeOfFile(path, name) !== undefined)
    return mergeTexts(
      files.flatMap((path) => reader.attempt(path, () => readBundle({ [path]: reader.tree.read(path) }, name)) ?? []),
    )
  }
  const common = mergeTexts(commonBundles(project, reader).map(read))
  const byName = new Map<string | undefined, { own: Texts; all: Texts; messages: Messages }>()
  for (const portlet of project.portlets) {
    const { bundleName, entry, category, place } = portlet
    if (!byName.has(bundleName)) {
      const own = bundleName ? read(bundleName) : new Map()
      const all = mergeTexts([common, own])
      const messages = toMessages(all)
      const same = [...byName.values()].find((each) => isDeepStrictEqual(each.messages, messages))
      byName.set(bundleName, { own, all, messages: same?.messages ?? messages })
    }
    const { own, all, messages } = byName.get(bundleName) as { own: Texts; all: Texts; messages: Messages }
    if (bundleName && !own.size)
      project.notes.push({
        ...place,
        subject: bundleName,
        advice: 'No file of this resource bundle is in the project. Put its texts into `messages`.',
      })
    const titles = new Map([...titlesIn(all, entry.name, false), ...titlesIn(own, entry.name, true)])
    portlet.entry = { ...entry, title: withTitles(entry.title, titles) }
    portlet.messages = all.size ? messages : undefined
    if (typeof category === 'string') portlet.category = translate(category, messages)
  }
}

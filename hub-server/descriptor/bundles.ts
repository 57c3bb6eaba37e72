import { DescriptorError } from './files/error.js'
import { readProperties } from './files/properties.js'
import { readXml } from './files/xml.js'
import { type Texts, toLocale, UNLABELLED } from './locales.js'
import type { FileInput } from './types.js'

/** Files by their paths. */
export type BundleFiles = Readonly<Record<string, FileInput>>

const ARGUMENT = /\{\s*(\d+)\s*(?:,(?:[^{}]|\{[^{}]*\})*)?\}/g

/** A text with arguments is a pattern of `MessageFormat`, which has doubled its apostrophes. Any other is as it stands. */
function toMessage(text: string): string {
  if (!/\{\s*\d/.test(text)) return text
  return text.replace(ARGUMENT, '{$1}').replace(/''|'([{}])'/g, (_, brace) => brace ?? "'")
}

function readEntries(path: string, input: FileInput): Map<string, string> {
  try {
    if (!path.endsWith('.xml')) return readProperties(input)
    return new Map(
      readXml(input)
        .all('entry')
        .map((entry) => [entry.attribute('key') ?? '', entry.value]),
    )
  } catch (error) {
    if (error instanceof DescriptorError) error.message = `${path}: ${error.message}`
    throw error
  }
}

/** The locale of a file of the bundle `name`, such as `texts.Menu`. It gives nothing for any other file. */
export function localeOfFile(path: string, name: string): string | undefined {
  const stem = `/${name
    .replace(/\.properties$/, '')
    .replace(/^\//, '')
    .replaceAll('.', '/')}`
  const file = `/${path.replaceAll('\\', '/')}`
  const at = file.lastIndexOf(stem)
  const match =
    at < 0 ? null : /^(?:_([a-z]{2,3}(?:[_-]\w+)*))?\.(?:properties|xml)$/.exec(file.slice(at + stem.length))
  if (match) return match[1] ? toLocale(match[1]) : UNLABELLED
}

/** Of two files for one locale, the first counts. */
export function readBundle(files: BundleFiles, name: string): Texts {
  const texts: Texts = new Map()
  for (const [path, input] of Object.entries(files)) {
    const locale = localeOfFile(path, name)
    if (locale === undefined || texts.has(locale)) continue
    texts.set(locale, new Map([...readEntries(path, input)].map(([key, text]) => [key, toMessage(text)])))
  }
  return texts
}

/** By locale. Liferay's key, which ends in the portlet's name, goes before the standard's. */
export function titlesIn(texts: Texts, portletName: string, isOwnBundle: boolean): Map<string, string> {
  const keys = [`.${portletName}`, ...(isOwnBundle ? [''] : [])].flatMap((end) => [
    `javax.portlet.title${end}`,
    `jakarta.portlet.title${end}`,
  ])
  const titles = [...texts].map(
    ([locale, each]) => [locale, keys.map((key) => each.get(key)?.trim()).find(Boolean) ?? ''] as const,
  )
  return new Map(titles.filter(([, title]) => title))
}

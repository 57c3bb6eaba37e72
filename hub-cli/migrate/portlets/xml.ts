// Annotations say what a descriptor does. They are written as one, so that one reader serves both.
import { escapeText } from '../../../hub-server/support/markup.js'

/** XML has no place for most control characters. */
const escapeXml = (text: string): string =>
  escapeText(text.toWellFormed().replace(/[^\P{Cc}\t\n]|[\uFFFE\uFFFF]/gu, ''))

export const wrap = (name: string, ...children: (string | string[])[]): string =>
  `<${name}>${children.flat().join('')}</${name}>`

export const leaf = (name: string, text: string | undefined, locale?: string): string =>
  text === undefined ? '' : `<${name}${locale ? ` xml:lang="${escapeXml(locale)}"` : ''}>${escapeXml(text)}</${name}>`

export const qname = (local: string | undefined, namespace: string | undefined): string =>
  namespace ? `<qname xmlns:x="${escapeXml(namespace)}">x:${escapeXml(local ?? '')}</qname>` : leaf('name', local)

export const splitList = (text: string): string[] =>
  text
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean)

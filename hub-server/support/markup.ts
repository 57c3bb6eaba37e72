import { html } from 'hono/html'
import { escapeToBuffer, HtmlEscapedCallbackPhase, type HtmlEscapedString, resolveCallback } from 'hono/utils/html'
import { assert } from '../../hub-protocol/checks.js'
import type { Awaitable } from '../definitions/values.js'
import { andThen } from './awaitable.js'

export function escapeText(text: string): string {
  const buffer: [string] = ['']
  escapeToBuffer(text, buffer)
  return buffer[0]
}

const isPlainMarkup = (value: unknown): value is HtmlEscapedString =>
  value instanceof String && (value as HtmlEscapedString).isEscaped && !(value as HtmlEscapedString).callbacks?.length

/** Turns what a handler returned into HTML. A plain string is text. */
export const toHtml = (markup: Awaitable<unknown>): Awaitable<string> =>
  andThen(markup, (value) => {
    if (isPlainMarkup(value)) return value.toString()
    if (value instanceof Response) throw new TypeError('Expected markup, not a Response: only a resource returns one')
    return andThen(html`${value}`, (escaped) =>
      escaped.callbacks?.length
        ? resolveCallback(escaped, HtmlEscapedCallbackPhase.Stringify, false, {}).then(String)
        : escaped.toString(),
    )
  })

type AttributeValue = string | number | boolean | undefined

function writeAttribute([name, value]: [string, AttributeValue]): string[] {
  assert(/^[^\s"'<>/=]+$/.test(name), `"${name}" can't be the name of an attribute`)
  if (value === undefined) return []
  // To ARIA, `false` is a value like any other.
  if (typeof value !== 'boolean' || name.startsWith('aria-')) return [`${name}="${escapeText(`${value}`)}"`]
  return value ? [name] : []
}

/** Gives the object back as markup too: `html` writes it as attributes, and a spread in JSX sees only its keys. */
export const toAttributes = <T extends Record<string, AttributeValue>>(attributes: T): T & HtmlEscapedString =>
  Object.defineProperties(attributes, {
    isEscaped: { value: true },
    toString: { value: () => Object.entries(attributes).flatMap(writeAttribute).join(' ') },
  }) as T & HtmlEscapedString

/** A template literal in one piece. V8 keeps an ordinary one as a tree of its parts, and walks that for each response. */
export const flat = (parts: TemplateStringsArray, ...values: string[]): string =>
  parts.flatMap((part, at) => [part, values[at] ?? '']).join('')

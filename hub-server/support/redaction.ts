import type { PortletParameters } from '../../hub-protocol/parameters.js'

const QUOTED = /"(?:[^"\\]|\\.)*"/g
const SHORTEST = 3

/**
 * An error's message and stack, without the request's parameters. The portal's own messages and those of database drivers
 * quote a value that they refuse, perhaps shortened or in lower case.
 */
export function redact(
  { message, stack }: Error,
  parameters: PortletParameters = {},
): { message: string; stack?: string } {
  const values = Object.entries(parameters)
    .flatMap(([name, list]) => (name.endsWith('.portlet.action') ? [] : list))
    .flatMap((value) => (value && value.length >= SHORTEST ? [value, JSON.stringify(value).slice(1, -1)] : []))
    .map((value) => value.toLowerCase())
  const isTyped = (text: string): boolean =>
    text.endsWith('…') ? values.some((value) => value.startsWith(text.slice(0, -1))) : values.includes(text)
  const safe = `${message}`.replace(QUOTED, (quoted) => (isTyped(quoted.slice(1, -1).toLowerCase()) ? '"…"' : quoted))
  return { message: safe, stack: stack?.replace(message, () => safe) }
}

import { decodeText, type Field, malformed } from './limits.js'
import { isFilePart } from './multipart-meter.js'

// Browsers write a name between quotes as it is, so it may end in a backslash. Other clients escape with one.
const PARAMETER = /;\s*([^=;\s]+)\s*=\s*(?:"([^"]*)"(?=\s*(?:;|$))|"((?:[^"\\]|\\.)*)"|([^;]*))/gs
const DASH = 45

const headerOf = (headers: string, name: string): string =>
  new RegExp(`\r\n${name}\\s*:([^\r]*)`, 'i').exec(headers)?.[1] ?? ''

/** Browsers escape quotes and line breaks with a percent sign, and nothing else. */
const toName = (text: string): string =>
  text
    .replace(/\\(.?)/gs, '$1')
    .trim()
    .replace(/%(22|0D|0A)/g, decodeURIComponent)

/** Reads the form of RFC 8187, such as `UTF-8''a%20b.txt`. */
function toExtendedName(text = ''): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[^']*'(.+)$/.exec(text.trim()) ?? []
  if (!encoded) return
  const bytes = Uint8Array.from(encoded.match(/%[0-9a-f]{2}|./gi) ?? [], (each) =>
    each.length > 1 ? Number.parseInt(each.slice(1), 16) : each.charCodeAt(0),
  )
  return new TextDecoder(/^iso-8859-1$/i.test(charset ?? '') ? 'latin1' : 'utf-8').decode(bytes)
}

function toField(headers: string, content: Uint8Array<ArrayBuffer>): Field | undefined {
  const parameters = new Map<string | undefined, string | undefined>()
  for (const [, key, plain, escaped, bare] of headerOf(headers, 'content-disposition').matchAll(PARAMETER))
    parameters.set(key?.toLowerCase(), plain ?? escaped ?? bare)
  const name = toName(parameters.get('name') ?? '')
  if (!name) return
  if (!isFilePart(headers)) return [name, decodeText(content)]
  const fileName = toExtendedName(parameters.get('filename*')) ?? toName(parameters.get('filename') ?? 'file-upload')
  const type = headerOf(headers, 'content-type').split(';', 1)[0]?.trim() || 'application/octet-stream'
  return [name, new File([content], fileName, { type })]
}

/** Cuts a body into its fields, at the `marks` that its meter has left. */
export function parseParts(bytes: Uint8Array<ArrayBuffer>, boundary: string, marks: readonly number[]): Field[] {
  const fields: Field[] = []
  for (let index = 0; ; index += 2) {
    const [start = bytes.length, content, end] = marks.slice(index, index + 3)
    if (bytes[start] === DASH && bytes[start + 1] === DASH) return fields
    if (end === undefined) throw malformed('is cut short, or lacks its multipart boundary')
    const headers = decodeText(bytes.subarray(start, content))
    const field = toField(headers, bytes.subarray(content, end - `\r\n--${boundary}`.length))
    if (field) fields.push(field)
  }
}

export interface CountedBody {
  init: RequestInit
  /** The bytes that the reader has asked for. */
  pulled: number
}

export interface BodyShape {
  type: Record<string, string>
  start: string
  /** Sent again and again. */
  unit: string
  times: number
  end?: string
}

export const CHUNK = 16 * 1024

/** A POST whose body is made as it is read. `length` is the Content-Length to claim. */
export function countedBody({ type, start, unit, times, end = '' }: BodyShape, length?: number | 'true'): CountedBody {
  const perChunk = Math.ceil(CHUNK / unit.length)
  function* texts() {
    yield start
    for (let left = times; left > 0; left -= perChunk) yield unit.repeat(Math.min(left, perChunk))
    yield end
  }
  const source = texts()
  const pull = (controller: ReadableStreamDefaultController) => {
    const { done, value } = source.next()
    if (done) return controller.close()
    counted.pulled += value.length
    controller.enqueue(new TextEncoder().encode(value))
  }
  const claimed = length === 'true' ? start.length + unit.length * times + end.length : length
  const headers = claimed === undefined ? type : { ...type, 'content-length': `${claimed}` }
  const body = new ReadableStream({ pull }, { highWaterMark: 0 })
  const counted: CountedBody = { init: { method: 'POST', headers, body, duplex: 'half' } as RequestInit, pulled: 0 }
  return counted
}

const MB = 1024 * 1024
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=XX' }
const TEXT_PART = '--XX\r\nContent-Disposition: form-data; name="n"\r\n\r\n'
const FILE_PART = '--XX\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n'

const onePart = (start: string, times: number) => ({ type: MULTIPART, start, unit: 'x', times, end: '\r\n--XX--' })
const manyParts = (part: string, times: number) => ({
  type: MULTIPART,
  start: '',
  unit: `${part}\r\n`,
  times,
  end: '--XX--',
})

/** For each default limit on bodies: its option, and a body of so many times that limit. */
export const BODIES: Record<string, [option: string, shape: (factor: number) => BodyShape]> = {
  'a URL-encoded value': ['formBytes', (n) => ({ type: FORM, start: 'n=', unit: 'x', times: n * 2 * MB - 2 })],
  'URL-encoded fields': ['formFields', (n) => ({ type: FORM, start: '', unit: 'n=1234567&', times: n * 5000 })],
  'a multipart value': ['formBytes', (n) => onePart(TEXT_PART, n * 2 * MB - 1)],
  'many multipart values': ['formBytes', (n) => manyParts(TEXT_PART + 'x'.repeat(CHUNK - 1), (n * 2 * MB) / CHUNK)],
  'multipart fields': ['formFields', (n) => manyParts(TEXT_PART, n * 5000)],
  'one file': ['uploadBytes', (n) => onePart(FILE_PART, n * 25 * MB)],
  'many files': ['uploadBytes', (n) => manyParts(FILE_PART + 'x'.repeat(CHUNK), (n * 25 * MB) / CHUNK)],
}

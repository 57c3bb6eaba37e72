import { getMimeType } from 'hono/utils/mime'
import { toText } from '../../hub-protocol/checks.js'

export const isEventStream = ({ headers }: Response): boolean =>
  /^text\/event-stream/i.test(headers.get('content-type') ?? '')

/** True for a header that belongs to one HTTP/1 connection. */
export const isHopByHop = (name: string): boolean =>
  /^(connection|upgrade|keep-alive|proxy-connection|transfer-encoding|te|http2-settings)$/.test(name)

/** Does the work of `c.download`. The name may be anyone's, so it is sent as plain ASCII and again in full. */
export function toDownload(content: BodyInit, fileName: string = (content as File)?.name): Response {
  const name = toText(fileName, "A download's file name").replace(/[\p{Cc}/\\]/gu, '_') || 'download'
  const plain = name.replace(/[^ -~]|["%;]/gu, '_')
  const full = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)
  return new Response(content, {
    headers: {
      'content-type': (content as Blob)?.type || getMimeType(name.toLowerCase()) || 'application/octet-stream',
      'content-disposition': `attachment; filename="${plain}"; filename*=UTF-8''${full}`,
      'x-content-type-options': 'nosniff',
    },
  })
}

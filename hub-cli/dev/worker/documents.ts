import { DEV_SCRIPT, type DevState } from '../../../hub-protocol/development.js'
import { toAttributes } from '../../../hub-server/support/markup.js'

/** Browsers send the first header only to a secure context. */
export const isNavigation = ({ headers }: Request): boolean =>
  headers.has('sec-fetch-dest')
    ? headers.get('sec-fetch-dest') === 'document'
    : headers.has('upgrade-insecure-requests')

/** Adds the development script to a document. `state` is from before that was rendered. */
export function withDevScript(response: Response, state: DevState): Response {
  const headers = new Headers(response.headers)
  const isDocument = headers.get('content-type')?.includes('text/html') && !headers.has('content-disposition')
  if (!response.body || !isDocument || headers.has('content-encoding')) return response
  headers.delete('content-length')
  const nonce = /'nonce-([^']+)'/.exec(headers.get('content-security-policy') ?? '')?.[1]
  const tag = `<script ${toAttributes({ src: DEV_SCRIPT, nonce, 'data-state': JSON.stringify(state) })}></script>`
  const body = response.body.pipeThrough(new TransformStream({ flush: (stream) => stream.enqueue(Buffer.from(tag)) }))
  return new Response(body, { status: response.status, headers })
}

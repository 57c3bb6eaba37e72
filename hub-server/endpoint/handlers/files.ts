import type { Context } from 'hono'
import type { Site } from '../../container/deployment/site.js'
import { assets } from '../../page/assets.js'
import { HttpError } from '../../support/http-error.js'
import { toHex } from '../../support/text.js'
import { hasEtag } from '../http/responses.js'

const FOR_GOOD = 'public, max-age=31536000, immutable'

async function serveApplicationFile(
  c: Context,
  site: Site,
  [name = '', ...path]: string[],
): Promise<Response | undefined> {
  const file = await site.contents.applications.get(name)?.context.readFile(path.join('/'))
  if (!file) return
  const bytes = await file.arrayBuffer()
  // A deployment may change the file under the same URL, so browsers ask each time.
  const etag = `"${toHex(new Uint8Array(await crypto.subtle.digest('SHA-1', bytes)))}"`
  const headers = { etag, 'cache-control': 'no-cache', 'content-type': file.type, 'x-content-type-options': 'nosniff' }
  return hasEtag(c.req.header('if-none-match'), etag) ? c.body(null, 304, headers) : c.body(bytes, 200, headers)
}

/** Serves the hub, the theme's styles and applications' files. `segments` follow the assets segment. */
export async function serveFile(c: Context, site: Site, [first = '', ...rest]: string[]): Promise<Response> {
  if (c.req.method !== 'GET' && c.req.method !== 'HEAD') {
    throw new HttpError(405, 'A static file takes GET or HEAD', { headers: { allow: 'GET, HEAD' } })
  }
  const asset = Object.values(assets).find(({ plainName }) => plainName === first.replace(/\.\w+(?=\.\w+$)/, ''))
  if (asset && !rest.length) {
    const { name, type, content } = asset
    // While servers are being upgraded, a page may ask for another version's file. It gets this one, but not for good.
    return c.body(content, 200, { 'content-type': type, 'cache-control': first === name ? FOR_GOOD : 'no-cache' })
  }
  if (first === 'portlet-hub.js.map' && !rest.length) {
    return c.body((await import('virtual:source-map')).default, 200, {
      'content-type': 'application/json',
      'cache-control': 'no-cache',
    })
  }
  const response = first === 'files' ? await serveApplicationFile(c, site, rest) : undefined
  if (!response) throw new HttpError(404, 'The portal has no such file')
  return response
}

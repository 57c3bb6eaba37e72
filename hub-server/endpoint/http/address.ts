import type { Context } from 'hono'
import { routePath } from 'hono/route'
import { segmentsOf } from '../../definitions/checks/page.js'
import { decodeSegment } from '../../support/text.js'

/** Where a request went, as the server sees it and as the browser does. */
export interface RequestAddress {
  /** The decoded path segments below the portal's mount path. */
  segments: string[]
  /** The path below the mount path, as it was sent. */
  rest: string
  query: string
  /** Characters in the public path and the query. */
  length: number
  /** The browser's view of this server: from `publicUrl`, or else from the request. */
  origin: string
  /** The origin in the request's own URL. */
  innerOrigin: string
  /** The public path of the mount, without a closing slash. */
  portalPath: string
  /** True when the portal is mounted at the server's root. */
  isAtRoot: boolean
}

/** The escapes of `$&+,:;=@`, which Hono leaves as they are. */
const ESCAPED_SIGN = /%(2[46BC]|3[ABD]|40)/i

export interface PublicUrl {
  origin: string
  prefix: string
}

export function parsePublicUrl(publicUrl: string): PublicUrl {
  const { origin, pathname } = new URL(publicUrl)
  return { origin, prefix: pathname.replace(/\/+$/, '') }
}

export function readAddress(c: Context, publicUrl: PublicUrl | undefined): RequestAddress {
  const [, origin = '', path = '', query = ''] = /^(\w+:\/\/[^/?#]*)([^?#]*)\??([^#]*)/.exec(c.req.url) ?? []
  const raw = segmentsOf(path)
  // The route is `<mount>/*`. Counting from the end also suits a host that routes on more than the path.
  const below = (c.req.path === path ? raw : segmentsOf(c.req.path)).length - (segmentsOf(routePath(c)).length - 1)
  const depth = Math.max(raw.length - below, 0)
  const mount = depth ? `/${raw.slice(0, depth).join('/')}` : ''
  const prefix = publicUrl?.prefix ?? ''
  // People write the portal's own address as often as the server's, so a prefix that ends in the mount is taken as that.
  const portalPath = mount && prefix.endsWith(mount) ? prefix : prefix + mount
  return {
    segments: raw.slice(depth).map(decodeSegment),
    rest: path.startsWith(mount) ? path.slice(mount.length) : `/${path}`,
    query,
    length: portalPath.length - mount.length + path.length + ((query && 1 + query.length) || 0),
    origin: publicUrl?.origin ?? origin,
    innerOrigin: origin,
    portalPath,
    isAtRoot: !mount,
  }
}

/**
 * The one spelling of a page's path. A fixed segment keeps signs such as `@`, since to Hono `%40` is another path.
 * Hono doesn't answer `/mount/`, and a proxy's `/prefix` often needs its slash.
 */
export function pathOfPage(
  { portalPath, isAtRoot }: RequestAddress,
  segments: readonly string[],
  pattern = segments,
): string {
  const spelled = segments.map((each, at) =>
    pattern[at]?.startsWith(':') ? encodeURIComponent(each) : encodeURI(each),
  )
  return segments.length ? `${portalPath}/${spelled.join('/')}` : portalPath + (isAtRoot ? '/' : '')
}

/** True for a path that the host's middleware would take for another. The mount's own root may end in a slash. */
export function isMisspelled({ rest }: RequestAddress, pattern: readonly string[]): boolean {
  if (rest.includes('//') || (rest.length > 1 && rest.endsWith('/'))) return true
  return (
    rest.includes('%') && segmentsOf(rest).some((each, at) => !pattern[at]?.startsWith(':') && ESCAPED_SIGN.test(each))
  )
}

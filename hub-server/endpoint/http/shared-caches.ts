/** Headers that speak to a CDN or a proxy alone, and that it obeys before `Cache-Control`. */
export const isForSharedCaches = (name: string): boolean =>
  /-cache-control$|^(surrogate-control|edge-control|x-accel-expires)$/.test(name)

/** The same `Cache-Control` for the browser, and none of it for a cache that several users share. */
export function toPrivate(cacheControl: string): string {
  const directives = cacheControl.match(/(?:"[^"]*"|[^,\s])+/g) ?? []
  const kept = directives.filter((each) => !/^(public$|s-maxage=|private=)/i.test(each))
  return (kept.some((each) => /^(private|no-store)$/i.test(each)) ? kept : ['private', ...kept]).join(', ')
}

/** Such a word overrides a shared cache's own rule against keeping a response that sets a cookie. */
export const invitesSharing = (headers: Iterable<[string, string]>): boolean =>
  [...headers].some(
    ([name, value]) => isForSharedCaches(name) || (name === 'cache-control' && /public|s-maxage/i.test(value)),
  )

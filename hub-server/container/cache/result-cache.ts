import { LRUCache } from 'lru-cache'
import { oncePer } from '../../support/collections.js'
import type { Runtime } from '../deployment/runtime.js'

export interface StoredResponse {
  body: Uint8Array<ArrayBuffer>
  headers: [string, string][]
}

export interface CacheEntry {
  value: string | StoredResponse
  /** An expired entry stays, for a portlet that may confirm its ETag. */
  freshUntil: number
  etag?: string
  /** What its handler read. */
  reads: string[]
}

/** An estimate for an entry's own objects, so that many small entries count too. */
const ENTRY_OVERHEAD = 600

const sizeOf = ({ value, etag = '', reads }: CacheEntry, key: string): number =>
  ENTRY_OVERHEAD +
  2 * (key.length + etag.length + reads.join().length) +
  (typeof value === 'string' ? 2 * value.length : value.body.length + 2 * value.headers.join().length)

/** A portal's markup and resources, in this process's memory and bounded in bytes. */
const cacheOf = oncePer(
  ({ limits }: Runtime) =>
    new LRUCache<string, CacheEntry>({
      maxSize: Math.min(Math.max(1, Math.floor(limits.cacheBytes)), Number.MAX_SAFE_INTEGER),
      sizeCalculation: sizeOf,
    }),
)

export const findResult = (runtime: Runtime, key: string): CacheEntry | undefined => cacheOf(runtime).get(key)

/** Keeps a copy. A string that was cut from a longer one, or joined from many, would keep all of those alive. */
export function keepResult(runtime: Runtime, key: string, entry: CacheEntry): void {
  cacheOf(runtime).set(...structuredClone<[string, CacheEntry]>([key, entry]))
}

/** A private result's key holds its user's id, as the first item of an array. */
export function dropResultsOf(runtime: Runtime, userId: string): void {
  const cache = cacheOf(runtime)
  for (const key of [...cache.keys()]) if (key.includes(`[${JSON.stringify(userId)},`)) cache.delete(key)
}

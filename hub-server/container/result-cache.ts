import { LRUCache } from 'lru-cache'

export interface StoredResponse {
  body: Uint8Array<ArrayBuffer>
  headers: [string, string][]
}

export interface CacheEntry {
  value: string | StoredResponse
  /** An expired entry stays, for a portlet that may confirm its ETag. */
  freshUntil: number
  etag?: string
}

/** An estimate for an entry's own objects, so that many small entries count too. */
const ENTRY_OVERHEAD = 200

const sizeOf = ({ value, etag = '' }: CacheEntry, key: string): number =>
  ENTRY_OVERHEAD +
  2 * (key.length + etag.length) +
  (typeof value === 'string' ? 2 * value.length : value.body.length + 2 * value.headers.join().length)

/** Markup and resources, in this process's memory and bounded in bytes. */
export class ResultCache extends LRUCache<string, CacheEntry> {
  constructor(maxBytes: number) {
    super({ maxSize: Math.min(Math.max(1, Math.floor(maxBytes)), Number.MAX_SAFE_INTEGER), sizeCalculation: sizeOf })
  }
}

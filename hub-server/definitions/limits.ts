export interface Limits {
  /** Characters in a page's path and query. 8,000. */
  urlLength: number
  /** Bytes of a form, without its files. 2 MB. */
  formBytes: number
  /** Fields of a form. 5,000. */
  formFields: number
  /** Bytes of all the files of one request. 25 MB. */
  uploadBytes: number
  /** Bytes of all the large bodies that are in memory at once, over all requests. 256 MB. */
  totalUploadBytes: number
  /** Bytes of a body that a resource reads by `c.request.json()` or `text()`. 10 MB. */
  textBytes: number
  /** Server events published in one request. 1,000. */
  events: number
  /** Bytes of one window's stored preferences, and of its session. 256 KB. */
  storedBytes: number
  /** Time for one handler, hook or call to the store; for a resource, until its headers. 20 s. */
  handlerMs: number
  /** Time that an action waits for the same user's earlier actions. 15 s. */
  turnMs: number
  /** Time that an operation of the browser's hub may go without progress. 30 s. */
  operationMs: number
  /** Time that a page waits for a window before it lets that window follow. 150 ms. */
  slowWindowMs: number
  /** Time after which an unused session ends. 30 minutes. */
  sessionIdleMs: number
  /** Bytes of cached markup and resources. 32 MB. */
  cacheBytes: number
  /** Open connections for live windows, in one process. 20,000. */
  liveConnections: number
  /** Those of one logged-in user. 50. */
  liveConnectionsPerUser: number
  /** Topics of one connection, and of one window. 500. */
  liveTopics: number
  /** Windows that one user, or the administrators, may add to a page. 50. */
  addedWindows: number
  /** Pages that administrators may create. 100. */
  storedPages: number
}

const KB = 1024
const MB = 1024 * KB

export const defaultLimits: Limits = {
  urlLength: 8000,
  formBytes: 2 * MB,
  formFields: 5000,
  uploadBytes: 25 * MB,
  totalUploadBytes: 256 * MB,
  textBytes: 10 * MB,
  events: 1000,
  storedBytes: 256 * KB,
  handlerMs: 20_000,
  turnMs: 15_000,
  operationMs: 30_000,
  slowWindowMs: 150,
  sessionIdleMs: 30 * 60_000,
  cacheBytes: 32 * MB,
  liveConnections: 20_000,
  liveConnectionsPerUser: 50,
  liveTopics: 500,
  addedWindows: 50,
  storedPages: 100,
}

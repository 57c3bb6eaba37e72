import type { ParameterValues } from '../../hub-protocol/parameters.js'
import type { RenderState } from '../../hub-protocol/render-state.js'

/** A render state without its writing half. */
export interface ReadonlyRenderState {
  readonly parameters: Readonly<Record<string, readonly (string | null)[]>>
  readonly portletMode: string
  readonly windowState: string
  getPortletMode(): string
  getWindowState(): string
  getValue(name: string): string | null | undefined
  getValue<T>(name: string, fallback: T): string | null | T
  getValues(name: string): ParameterValues | undefined
  getValues<T>(name: string, fallback: T): ParameterValues | T
  clone(): RenderState
}

/** The parameters of an action or a resource request: those of the URL or the call, then the form's fields. */
export interface RequestParameters {
  getValue(name: string): string | null | undefined
  /** Gives the fallback for a `null` too. */
  getValue(name: string, fallback: string): string
  getValues(name: string): ParameterValues | undefined
  getValues<T>(name: string, fallback: T): ParameterValues | T
  getNames(): string[]
}

/** Uploads by field name. A file input that was left empty has none. */
export interface UploadedFiles {
  get(name: string): File | undefined
  getAll(name: string): File[]
  getNames(): string[]
}

/** A window's preferences. Changes last for the phase, unless they are stored. A `null` value reads as missing. */
export interface Preferences {
  getValue(name: string): string | undefined
  getValue(name: string, fallback: string): string
  getValues(name: string): string[] | undefined
  getValues(name: string, fallback: string[]): string[]
  getNames(): string[]
  getMap(): Record<string, string[]>
  isReadOnly(name: string): boolean
  setValue(name: string, value: string | null): void
  setValues(name: string, values: readonly (string | null)[] | null): void
  /** Drops this layer's value, so that the one below shows again. */
  reset(name: string): void
}

export interface StorablePreferences extends Preferences {
  /** Validates the changes and writes them, all or none. They are durable when it resolves. */
  store(): Promise<void>
}

/** `window` (the default) is this window's alone; `application` is shared by the portlet application's windows. */
export type SessionScope = 'window' | 'application'

export interface ReadonlySession {
  /** A copy of the value. */
  get<T = unknown>(name: string, scope?: SessionScope): T | undefined
  getNames(scope?: SessionScope): string[]
}

export interface Session extends ReadonlySession {
  /** The value is kept as JSON. `undefined` removes the name. */
  set(name: string, value: unknown, scope?: SessionScope): void
  remove(name: string, scope?: SessionScope): void
  /** Ends the session for every window. A later `set` starts a new one. */
  invalidate(): void
}

export type Logger = Pick<Console, 'debug' | 'info' | 'warn' | 'error'>

/** What the portlets of one application share: the standard's portlet context. */
export interface Application {
  readonly name: string
  readonly initParameters: Readonly<Record<string, string>>
  /** Lives in this process's memory. */
  readonly attributes: Map<string, unknown>
  readonly logger: Logger
  /** One of the application's static files, with its MIME type as `type`. */
  readFile(path: string): Promise<Blob | undefined>
}

/** Steers the caching of the present render or resource. */
export interface CacheControl {
  /** How long the result stays fresh. `0` keeps it out of the cache, and `-1` is for ever. */
  seconds: number
  /**
   * Tags the result. True when the expired copy has this tag: it is then used again, and the handler may return
   * nothing.
   *
   * @example
   * if (c.cache.confirm(await catalogVersion())) return
   */
  confirm(etag: string): boolean
}

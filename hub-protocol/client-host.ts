/** The testing kit puts a `ClientHost` on its document under this symbol, since there a URL can't be imported. */
export const CLIENT_HOST: unique symbol = Symbol.for('portlet-hub.client-host')

export interface ClientHost {
  load(url: string): Promise<{ default?: unknown }>
  /** Gets the wait for each client's start. */
  onStart(start: Promise<unknown>): void
  onError(error: unknown): void
}

import type { ReadableAtom } from 'nanostores'
import type { PortletInit } from '../support/types.js'

/** What is left of a value after its way through JSON. */
type Json<T> = unknown extends T
  ? T
  : T extends { toJSON(): infer Plain }
    ? Plain
    : T extends object
      ? { [Key in keyof T]: Json<T[Key]> }
      : T

/** For a portlet, what its `data` gives. Any other type stands for itself. */
type DataOf<T> = T extends { name: string; render: object; data?: (c: never) => infer Data } ? Json<Awaited<Data>> : T

export interface ClientContext<Data = unknown> {
  /** Holds the window's markup. It is the client's own: an update leaves it alone. */
  readonly element: HTMLElement
  /** What `register` gives. Its listeners end with `signal`. */
  readonly portlet: PortletInit
  /** The result of the portlet's `data`, as of the window's last update. */
  readonly $data: ReadableAtom<Data>
  /** Aborts when the markup goes. The client then runs again for the next. */
  readonly signal: AbortSignal
}

export type PortletClient<Data = unknown> = (context: ClientContext<Data>) => unknown

/**
 * Types the default export of a portlet's `client`. Give it the portlet's type, or that of the data.
 *
 * @example
 * export default defineClient<typeof counter>(({ element, $data }) => {
 *   $data.subscribe(({ count }) => element.replaceChildren(`${count}`))
 * })
 */
export const defineClient = <Source = unknown>(client: PortletClient<DataOf<Source>>): PortletClient<DataOf<Source>> =>
  client

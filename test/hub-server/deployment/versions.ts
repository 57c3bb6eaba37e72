import {
  createPortal,
  definePortlet,
  type Portal,
  type PortalOptions,
  type PortletDefinition,
} from 'portlet-hub/server'

/** Holds a handler until the test opens it. */
export function createGate() {
  let open!: () => void
  let arrive!: () => void
  const opened = new Promise<void>((resolve) => (open = resolve))
  const reached = new Promise<void>((resolve) => (arrive = resolve))
  const pass = (): Promise<void> => {
    arrive()
    return opened
  }
  return { open, reached, pass }
}

/** Lets all that is ready run, so that a test can say what has not happened. */
export const settle = (): Promise<void> => new Promise((resolve) => setImmediate(resolve))

/** Makes versions of the portlet `app`, which log their life cycle. */
export function createVersions() {
  const log: string[] = []
  const version = (label: string, more: Partial<PortletDefinition> = {}) =>
    definePortlet({
      name: 'app',
      init: () => log.push(`init ${label}`),
      destroy: () => log.push(`destroy ${label}`),
      render: () => `[${label}]`,
      resource: () => new Response(label),
      ...more,
    })
  return { log, version }
}

export const RESOURCE = '/?hub-do=resource&hub-window=app'

export const portalOf = (app: PortletDefinition, options: Partial<PortalOptions> = {}): Portal =>
  createPortal({ pages: [{ path: '/', windows: { app } }], onError() {}, ...options })

/** The labels in brackets that a page shows. */
export async function shownBy({ app }: Portal, path = '/'): Promise<string> {
  const response = await app.request(path)
  return response.ok
    ? [...(await response.text()).matchAll(/>\[(.*?)\]</g)].map(([, label]) => label).join()
    : `${response.status}`
}

/** A response that has sent "a", and goes on until the test ends it. */
export function createFeed(type: string) {
  let controller!: ReadableStreamDefaultController<Uint8Array>
  const body = new ReadableStream<Uint8Array>({
    start(each) {
      controller = each
    },
  })
  controller.enqueue(new TextEncoder().encode('a'))
  const end = (): void => {
    controller.enqueue(new TextEncoder().encode('z'))
    controller.close()
  }
  return { end, resource: () => new Response(body, { headers: { 'content-type': type } }) }
}

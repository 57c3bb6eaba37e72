import type { WebSocketLink } from 'msw'
import { enhance } from '../../hub-client/dom/index.js'
import { createHub, type Hub, register } from '../../hub-client/index.js'
import { CLIENT_HOST, type ClientHost } from '../../hub-protocol/client-host.js'
import { createHarness, type TestOptions, type TestPortal } from './harness.js'
import { Interceptors } from './interceptors.js'
import { loadClient } from './load-client.js'
import { needing, parsePage, readDescription } from './parse-page.js'
import type { TestSubject } from './subject.js'

/** A portal page in the test's own document. */
export interface TestClientPage extends TestPortal {
  readonly hub: Hub
  /** The requests made since the page was loaded. */
  readonly requests: Request[]
  /** Answers the next request, and the hub's retries of it, in the portal's place. `Response.error()` is a network failure. */
  interceptNext(respond: (request: Request, passOn: () => Promise<Response>) => Response | Promise<Response>): void
}

/** These would go to the network, and the hub is here already. */
const LOADING_ELEMENTS = 'script[src],link[href]'

/** There is one document, and a test that fails leaves its page open. */
let closeLast: (() => Promise<void>) | undefined
/** One for all pages, since msw never lets a link go. */
let sockets: WebSocketLink | undefined

/**
 * Loads a page of a real portal into the test's document, and puts msw between `fetch` and the portal, with no socket.
 * Then `register` and `portlet.register` work as in a browser. It needs a happy-dom test environment and the package
 * msw. Close the page after each test.
 *
 * @example
 * const page = await openClientPage(counter)
 * const client = await portlet.register('counter')
 * await client.updateState((state) => state.setValue('count', '1'))
 * await page.close()
 */
export async function openClientPage(subject: TestSubject, options: TestOptions = {}): Promise<TestClientPage> {
  if (!globalThis.location?.origin.startsWith('http')) {
    throw new Error(
      'openClientPage needs a document at an http URL: in vitest, start the file with // @vitest-environment happy-dom',
    )
  }
  await closeLast?.()
  const [{ http, ws }, { setupServer }] = await needing('msw', Promise.all([import('msw'), import('msw/node')]))
  const { shared, send, firstPath, setWindows } = createHarness(subject, options)
  const { close: closePortal, errors } = shared

  const response = await send(new Request(new URL(firstPath, location.origin)))
  const html = await response.text()
  const loaded = await parsePage(html)
  const description = readDescription(loaded)
  if (!description) {
    await closePortal()
    const answer = response.headers.get('location') ?? html.slice(0, 300)
    throw new Error(`${firstPath} is not a portal page. It answered ${response.status}: ${answer}`, {
      cause: errors[0],
    })
  }
  setWindows(description.windows.map(({ id }) => id))

  const requests: Request[] = []
  const interceptors = new Interceptors()
  const noteRefusal = (url: unknown): void =>
    void errors.push(new Error(`The testing kit opens no socket, so it refused ${url}`))
  sockets ??= ws.link('*')
  // Everything has a handler, since msw lets unhandled requests for static files out.
  const server = setupServer(
    http.all('*', ({ request }) => {
      requests.push(request.clone())
      const passOn = async (): Promise<Response> => {
        if (new URL(request.url).origin === location.origin) return send(request)
        noteRefusal(request.url)
        return Response.error()
      }
      return interceptors.answer(request, passOn)
    }),
    sockets.addEventListener('connection', ({ client }) => {
      noteRefusal(client.url)
      client.close(1011)
    }),
  )
  server.listen()

  for (const element of loaded.querySelectorAll(LOADING_ELEMENTS)) element.remove()
  const holder = loaded.ownerDocument.createElement('div')
  holder.append(loaded)
  history.replaceState(null, '', firstPath)
  document.body.innerHTML = holder.innerHTML

  const hub = createHub()
  const scope = globalThis as { portlet?: object }
  const earlier = scope.portlet
  scope.portlet = { ...earlier, register }

  const starts: Promise<unknown>[] = []
  const host: ClientHost = {
    load: (url) => loadClient(url, options.clients, send),
    onStart: (start) => starts.push(start),
    onError: (error) => errors.push(error),
  }
  Object.assign(document, { [CLIENT_HOST]: host })
  // It is `dom` that runs the clients.
  if (document.querySelector('[data-portlet-client]')) enhance(hub)
  await Promise.all(starts)

  const close = async (): Promise<void> => {
    if (closeLast === close) {
      closeLast = undefined
      hub.destroy()
      Reflect.deleteProperty(document, CLIENT_HOST)
      document.body.replaceChildren()
      server.close()
      scope.portlet = earlier
    }
    await closePortal()
  }
  closeLast = close
  return Object.assign(shared, {
    hub,
    requests,
    interceptNext(respond) {
      interceptors.add(respond)
    },
    close,
  } satisfies Partial<TestClientPage>)
}

import { createHub, register } from '../../hub-client/document-hub.js'
import type { Hub } from '../../hub-client/types.js'
import { createHarness, type TestOptions, type TestPortal, type TestSubject } from './harness.js'
import { needing, parsePage, readDescription } from './parse-page.js'

/** A portal page in the test's own document. */
export interface TestClientPage extends TestPortal {
  readonly hub: Hub
  /** The requests made since the page was loaded. */
  readonly requests: Request[]
  /** Answers the next request in the portal's place. `Response.error()` is a network failure. */
  interceptNext(respond: (request: Request, passOn: () => Promise<Response>) => Response | Promise<Response>): void
}

/** These would go to the network, and the hub is here already. */
const LOADING_ELEMENTS = 'script[src],link[href]'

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
  const [{ http }, { setupServer }] = await needing('msw', Promise.all([import('msw'), import('msw/node')]))
  const { shared, send, firstPath } = createHarness(subject, options)

  const response = await send(new Request(new URL(firstPath, location.origin)))
  const html = await response.text()
  const loaded = await parsePage(html)
  if (!readDescription(loaded))
    throw new Error(`${firstPath} is not a portal page. It answered ${response.status}: ${html.slice(0, 300)}`)
  for (const element of loaded.querySelectorAll(LOADING_ELEMENTS)) element.remove()
  const holder = loaded.ownerDocument.createElement('div')
  holder.append(loaded)
  history.pushState(null, '', firstPath)
  document.body.innerHTML = holder.innerHTML

  const requests: Request[] = []
  const interceptors: Parameters<TestClientPage['interceptNext']>[0][] = []
  const server = setupServer(
    http.all(`${location.origin}/*`, ({ request }) => {
      requests.push(request.clone())
      return interceptors.shift()?.(request, () => send(request)) ?? send(request)
    }),
  )
  server.listen({ onUnhandledRequest: 'error' })

  const hub = createHub()
  const scope = globalThis as { portlet?: object }
  const earlier = scope.portlet
  scope.portlet = { ...earlier, register }

  return Object.assign(shared, {
    hub,
    requests,
    interceptNext(respond) {
      interceptors.push(respond)
    },
    async close() {
      hub.destroy()
      server.close()
      scope.portlet = earlier
      document.body.replaceChildren()
      await shared.portal.close()
    },
  } satisfies Partial<TestClientPage>)
}

import type { Hub } from 'portlet-hub'

/** Shows each portlet that the server deploys. In this demo, a window's id is its portlet's name. */
export function followDeployments(hub: Hub): void {
  async function show(id: string): Promise<void> {
    const frame = document.querySelector(`[data-portlet-window="${CSS.escape(id)}"]`)
    if (!frame) return
    // A client would run twice beside fresh markup. The address holds the page state, so a reload keeps it too.
    if (frame.querySelector('script')) location.reload()
    else await (await hub.register(id)).refresh()
  }

  function listen(): void {
    const socket = new WebSocket(`${location.origin.replace('http', 'ws')}/hot-deploy`)
    socket.addEventListener('message', ({ data }) => show(data))
    // An open socket would keep the page out of the back-forward cache.
    addEventListener('pagehide', () => socket.close(), { once: true })
  }

  listen()
  addEventListener('pageshow', ({ persisted }) => persisted && listen())
}

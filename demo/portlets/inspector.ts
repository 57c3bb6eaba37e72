import { html } from 'hono/html'
import { definePortlet, type PortletContext } from 'portlet-hub/server'

export interface ServerEvent {
  id: string
  name: string
  payload: unknown
}

const KEPT = 5

const recentEvents = (c: PortletContext): ServerEvent[] => c.session.get<ServerEvent[]>('events') ?? []

/** The server's half hears every server event. The rest is in browser/inspector/. */
export default definePortlet({
  name: 'inspector',
  title: { en: 'Inspector', de: 'Inspektor' },
  messages: {
    en: { needsScript: 'With JavaScript, this window shows what the hub does. The rest of the shop needs none.' },
    de: { needsScript: 'Mit JavaScript zeigt dieses Fenster, was der Hub tut. Der übrige Laden braucht keines.' },
  },
  events: {
    '*'(c, payload) {
      const event: ServerEvent = { id: crypto.randomUUID(), name: c.eventName, payload }
      c.session.set('events', [...recentEvents(c), event].slice(-KEPT))
    },
  },
  renderData: true,
  resource: (c) => Response.json(recentEvents(c)),
  client: '/assets/inspector.js',
  render: (c) => html`<noscript><p class="muted">${c.message('needsScript')}</p></noscript>`,
})

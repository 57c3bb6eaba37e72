import { definePortlet } from 'portlet-hub/server'
import { typeOf } from './same.js'

declare module 'portlet-hub/server' {
  interface PortletEvents {
    'order.paid': { total: number }
  }
}

definePortlet({
  name: 'events',
  render: () => '',
  action(c) {
    c.publish('order.paid', { total: 1 })
    c.publish('undeclared', 1)
    c.publish('undeclared')
    // @ts-expect-error: the wrong payload
    c.publish('order.paid', { total: '1' })
    // @ts-expect-error: no payload
    c.publish('order.paid')
  },
  events: {
    'order.paid': (_, payload) => typeOf(payload).is<{ total: number }>(true),
    'order.*': (_, payload) => typeOf(payload).is<unknown>(true),
    undeclared: (_, payload) => typeOf(payload).is<unknown>(true),
  },
})

// @ts-expect-error: the handler expects another payload
definePortlet({ name: 'wrong', render: () => '', events: { 'order.paid': (_, payload: string) => payload } })

import { definePortlet, type PortalOptions } from 'portlet-hub/server'

export interface ReceivedAction {
  window: string
  parameters: Record<string, (string | null)[]>
}

export interface HubPortal {
  options: PortalOptions
  /** The actions that ran, in order. */
  actions: ReceivedAction[]
}

interface Parameters {
  getNames(): Iterable<string>
  getValues(name: string): (string | null)[] | undefined
}

export const toRecord = (parameters: Parameters): ReceivedAction['parameters'] =>
  Object.fromEntries([...parameters.getNames()].map((name) => [name, parameters.getValues(name) ?? []]))

/**
 * The page `/shop`, for tests of the hub. `a` and `b` share a public parameter, which `a` calls `color` and `b` calls
 * `shade`. `c` handles the event `ping`. `d` shares nothing, and `data` sends `renderData`.
 *
 * An action copies each parameter `set.NAME` into the state, and obeys `publish`, `redirect` and `fail`.
 */
export function hubPortal(more: Partial<PortalOptions> = {}): HubPortal {
  const actions: ReceivedAction[] = []
  const base = definePortlet({
    name: 'base',
    modes: ['view', 'help', 'edit'],
    render: (c) => `Window ${c.namespace}`,
    action(c) {
      const parameters = toRecord(c.parameters)
      actions.push({ window: c.namespace, parameters })
      for (const [name, values] of Object.entries(parameters)) {
        if (name.startsWith('set.')) c.state.setValues(name.slice(4), values)
      }
      if (parameters.publish) c.publish('ping', parameters.publish[0])
      if (parameters.redirect) c.redirect(parameters.redirect[0]!)
      if (parameters.fail) throw new Error('A secret detail')
    },
    resource: (c) =>
      Response.json({
        id: c.resourceId,
        cacheability: c.cacheability,
        state: c.state.parameters,
        parameters: toRecord(c.parameters),
      }),
  })
  const windows = {
    a: definePortlet({ ...base, name: 'a', publicParameters: ['color'], windowStates: ['docked'] }),
    b: definePortlet({ ...base, name: 'b', publicParameters: { shade: 'color' } }),
    c: definePortlet({
      ...base,
      name: 'c',
      resource: undefined,
      events: {
        ping(c, payload) {
          if (payload) c.state.setValue('ping', String(payload))
        },
      },
    }),
    d: base,
    data: definePortlet({
      ...base,
      name: 'data',
      publicParameters: ['topic'],
      renderData: true,
      resource: (c) =>
        new Response(`n=${c.state.getValue('n', 'none')}`, {
          headers: { 'content-type': 'text/plain; charset=utf-8' },
        }),
    }),
  }
  return { actions, options: { pages: [{ path: '/shop', windows }], onError() {}, ...more } }
}

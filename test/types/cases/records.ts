import { defineClient } from 'portlet-hub'
import { definePortlet, type PageDefinition } from 'portlet-hub/server'
import * as v from 'valibot'

declare module 'portlet-hub/server' {
  interface PortalEnv {
    Variables: { tenant: string }
    Bindings: { KEY: string }
  }
}

const Order = v.object({
  title: v.string(),
  address: v.optional(v.object({ city: v.string() })),
  items: v.array(v.object({ qty: v.number() })),
  tags: v.array(v.string()),
})

declare function findOrder(): Promise<{ id: number; title: string; placed: Date } | undefined>

const order = definePortlet({
  name: 'order',
  load: async (c) => (await findOrder()) ?? c.notFound(),
  data: (c) => ({ placed: c.record.placed, key: c.env.KEY + c.var.tenant }),
  render(c) {
    const form = c.formFor(Order, c.record)
    // @ts-expect-error: no such variable
    c.var.tennant
    // @ts-expect-error: no such path
    form.input('address.town', 'Town')
    // @ts-expect-error: no such path in a row
    form.rows('items', 'Items', (row) => row.input('title', 'Title'))
    // @ts-expect-error: a render shows no message
    c.flash('Hello')
    return [
      form.input('address.city', 'City'),
      form.input(`items.${c.readState(v.object({ row: v.optional(v.number(), 0) })).row}.qty`, 'Quantity'),
      form.rows('items', 'Items', (row) => row.input('qty', 'Quantity')),
      form.rows('tags', 'Tags', (row) => row.input('', 'Tag')),
    ]
  },
  action: { save: (c) => c.redirect(c.pageUrl('order', { pathParameters: { id: c.record.id } })) },
  events: { changed: (c) => c.flash(c.record.title) },
})

export const page: PageDefinition = { path: '/', windows: { order } }

export const client = defineClient<typeof order>(async ({ $data, portlet }) => {
  const placed: string = $data.get().placed
  // @ts-expect-error: the data has no such key
  $data.get().title
  const { ok, errors } = await portlet.submit('save', { placed, items: [{ qty: 1 }] })
  return ok || errors['items.0.qty']
})

export const byType = defineClient<{ name: string }>(({ $data }) => $data.get().name.trim())

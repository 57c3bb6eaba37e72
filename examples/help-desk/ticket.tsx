import { type ActionContext, definePortlet } from 'portlet-hub/server'
import { TicketSchema, ticketForm } from './form.js'
import { deleteTicket, findTicket, saveTicket } from './shared/database.js'

async function save(c: ActionContext, oldId?: number) {
  const form = await c.bind(TicketSchema)
  if (!form.ok) return
  const id = await saveTicket(form.value, oldId)
  c.flash(`Ticket ${id} is saved.`, 'success')
  if (!oldId) c.redirect(c.pageUrl('ticket', { pathParameters: { id } }))
}

export const newTicket = definePortlet({ name: 'New ticket', render: ticketForm, action: { save } })

export const ticket = definePortlet({
  name: 'Details',
  load: async (c) => (await findTicket(c.pathParameters.id)) ?? c.notFound(),
  head: (c) => c.setPageTitle(c.record.title),
  render: (c) => (
    <>
      {ticketForm(c, c.record)}
      <form
        class="toolbar"
        method="post"
        action={c.actionUrl({ name: 'delete' })}
        data-portlet-confirm="Delete this ticket?"
      >
        <button type="submit">Delete</button>
        {c.record.attachment && <a href={c.resourceUrl()}>{c.record.attachment.name}</a>}
      </form>
    </>
  ),
  action: {
    save: (c) => save(c, c.record.id),
    async delete(c) {
      await deleteTicket(c.record.id)
      c.flash(`Ticket ${c.record.id} is deleted.`)
      c.redirect(c.backUrl('list'))
    },
  },
  resource: (c) => c.download(c.record.attachment ?? c.notFound()),
})

import type { SubmissionResult } from '@conform-to/dom'
import { parseWithZod } from '@conform-to/zod/v4'
import { type Context, Hono } from 'hono'
import { deleteTicket, findTicket, saveTicket, type Ticket } from '../../examples/help-desk/shared/database.js'
import { TicketForm, TicketSchema } from './form.js'
import { backUrl, flash, here, render, withBack } from './layout.js'

const show = (c: Context, ticket?: Ticket, reply?: SubmissionResult) =>
  render(
    c,
    ticket?.title ?? 'New ticket',
    <>
      <TicketForm ticket={ticket} reply={reply} back={backUrl(c)} />
      {ticket && (
        <form
          class="toolbar"
          method="post"
          action={withBack(`/tickets/${ticket.id}/delete`, backUrl(c))}
          hx-confirm="Delete this ticket?"
        >
          <button type="submit">Delete</button>
          {ticket.attachment && (
            <a href={`/tickets/${ticket.id}/attachment`} hx-boost="false">
              {ticket.attachment.name}
            </a>
          )}
        </form>
      )}
    </>,
  )

async function save(c: Context, ticket?: Ticket) {
  const form = parseWithZod(await c.req.formData(), { schema: TicketSchema })
  if (form.status !== 'success') return show(c, ticket, form.reply())
  const id = await saveTicket(form.value, ticket?.id)
  flash(c, `Ticket ${id} is saved.`)
  return c.redirect(withBack(`/tickets/${id}`, backUrl(c)), 303)
}

export const tickets = new Hono<{ Variables: { ticket: Ticket } }>()
  .use(async (c, next) => (c.var.user ? next() : c.redirect(withBack('/login', here(c)), 303)))
  .get('/new', (c) => show(c))
  .post('/new', (c) => save(c))
  .use('/:id/*', async (c, next) => {
    const ticket = await findTicket(c.req.param('id'))
    if (!ticket) return c.notFound()
    c.set('ticket', ticket)
    await next()
  })
  .get('/:id', (c) => show(c, c.var.ticket))
  .post('/:id', (c) => save(c, c.var.ticket))
  .post('/:id/delete', async (c) => {
    await deleteTicket(c.var.ticket.id)
    flash(c, `Ticket ${c.var.ticket.id} is deleted.`)
    return c.redirect(backUrl(c), 303)
  })
  .get('/:id/attachment', (c) => {
    const file = c.var.ticket.attachment
    if (!file) return c.notFound()
    return c.body(file.stream(), 200, {
      'content-disposition': `attachment; filename*=UTF-8''${encodeURIComponent(file.name)}`,
    })
  })

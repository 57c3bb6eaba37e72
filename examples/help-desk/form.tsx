import type { RenderContext } from 'portlet-hub/server'
import * as z from 'zod'
import { PRIORITIES, type Ticket } from './shared/database.js'

export const TicketSchema = z.object({
  title: z.string('Enter a title').trim().min(1, 'Enter a title'),
  priority: z.literal([1, 2, 3]),
  due: z.date('Enter a date').nullish(),
  urgent: z.boolean().default(false),
  parts: z.array(
    z.object({ name: z.string('Name the part').min(1, 'Name the part'), quantity: z.int('Enter a number').min(1) }),
  ),
  attachment: z.file().max(1_000_000, 'Choose a file of up to 1 MB').optional(),
})

export function ticketForm(c: RenderContext, ticket?: Ticket) {
  const form = c.formFor(TicketSchema, ticket ?? { priority: 1 }, { name: 'save' })
  return (
    <form {...form.attributes} enctype="multipart/form-data">
      {form.input('title', 'Title')}
      {form.select('priority', 'Priority', PRIORITIES)}
      {form.input('due', 'Due', { type: 'date' })}
      {form.checkbox('urgent', 'Urgent')}
      {form.rows('parts', 'Parts', (row) => [row.input('name', 'Part'), row.input('quantity', 'Quantity')])}
      {form.input('attachment', 'Attachment', { type: 'file' })}
      <p class="toolbar">
        <button type="submit">Save</button>
        <a href={c.backUrl('list')}>Back to the list</a>
      </p>
    </form>
  )
}

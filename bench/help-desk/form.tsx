import { getPaths, type SubmissionResult, serializeIntent } from '@conform-to/dom'
import type { Child } from 'hono/jsx'
import * as z from 'zod'
import { PRIORITIES, type Ticket } from '../../examples/help-desk/shared/database.js'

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

export function TicketForm({ ticket, reply, back }: { ticket?: Ticket; reply?: SubmissionResult; back: string }) {
  const values: Record<string, unknown> = reply?.initialValue ?? { ...ticket, due: ticket?.due?.toJSON().slice(0, 10) }
  const field = (name: string, label: string, control: (own: object, value: string) => Child) => {
    const error = reply?.intent ? undefined : reply?.error?.[name]?.[0]
    const own = { id: name, name, 'aria-invalid': !!error, 'aria-describedby': error && `${name}-error` }
    return (
      <div>
        <label for={name}>{label}</label>
        {control(own, `${getPaths(name).reduce((value, key) => Object(value)[key], values) ?? ''}`)}
        {error && <p id={`${name}-error`}>{error}</p>}
      </div>
    )
  }
  const input = (name: string, label: string, type = 'text') =>
    field(name, label, (own, value) => <input {...own} type={type} value={value} />)
  const intent = (label: string, value: Parameters<typeof serializeIntent>[0]) => (
    <button type="submit" name="__intent__" value={serializeIntent(value)} formnovalidate>
      {label}
    </button>
  )
  return (
    <form method="post" action="" enctype="multipart/form-data">
      <input type="submit" hidden />
      {input('title', 'Title')}
      {field('priority', 'Priority', (own, value) => (
        <select {...own}>
          {Object.entries(PRIORITIES).map(([level, name]) => (
            <option value={level} selected={level === value}>
              {name}
            </option>
          ))}
        </select>
      ))}
      {input('due', 'Due', 'date')}
      {field('urgent', 'Urgent', (own) => (
        <input {...own} type="checkbox" checked={!!values.urgent} />
      ))}
      <fieldset>
        <legend>Parts</legend>
        {[values.parts ?? []].flat().map((_, index) => (
          <div>
            {input(`parts[${index}].name`, 'Part')}
            {input(`parts[${index}].quantity`, 'Quantity')}
            {intent('Remove', { type: 'remove', payload: { name: 'parts', index } })}
          </div>
        ))}
        {intent('Add a row', { type: 'insert', payload: { name: 'parts' } })}
      </fieldset>
      {field('attachment', 'Attachment', (own) => (
        <input {...own} type="file" />
      ))}
      <p class="toolbar">
        <button type="submit">Save</button>
        <a href={back}>Back to the list</a>
      </p>
    </form>
  )
}

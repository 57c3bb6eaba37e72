import { Hono } from 'hono'
import * as z from 'zod'
import { countTickets, PRIORITIES, searchTickets } from '../../examples/help-desk/shared/database.js'
import { here, render, withBack } from './layout.js'

const Query = z.object({
  q: z.string().catch(''),
  sort: z.enum(['id', 'title', 'priority']).catch('id'),
  page: z.coerce.number().int().min(1).catch(1),
})

export const list = new Hono().get('/', async (c) => {
  const { q, sort, page } = Query.parse(c.req.query())
  const { tickets, hasMore } = await searchTickets({ q, sort, page })
  const link = (change: object) => `/?${new URLSearchParams({ q, sort, ...change })}`
  return render(
    c,
    'Tickets',
    <>
      <form class="toolbar" action="/" hx-trigger="input delay:200ms, submit" hx-sync="this:replace">
        <input type="hidden" name="sort" value={sort} />
        <input id="q" type="search" name="q" value={q} aria-label="Search" />
        <a href={withBack('/tickets/new', here(c))}>New ticket</a>
      </form>
      <table>
        <tr>
          {Object.entries({ id: 'No.', title: 'Title', priority: 'Priority' }).map(([key, label]) => (
            <th aria-sort={key === sort ? 'ascending' : undefined}>
              <a href={link({ sort: key })}>{label}</a>
            </th>
          ))}
        </tr>
        {tickets.map(({ id, title, priority }) => (
          <tr>
            <td>{id}</td>
            <td>
              <a href={withBack(`/tickets/${id}`, here(c))}>{title}</a>
            </td>
            <td>{PRIORITIES[priority]}</td>
          </tr>
        ))}
      </table>
      <p class="toolbar">
        {page > 1 && <a href={link({ page: page - 1 })}>Previous</a>}
        {hasMore && <a href={link({ page: page + 1 })}>Next</a>}
      </p>
      <div id="chart" class="chart" data-counts={JSON.stringify(await countTickets(q))} hx-morph-skip-children>
        <canvas role="img" aria-label="Tickets by priority" />
      </div>
    </>,
  )
})

import { definePortlet } from 'portlet-hub/server'
import * as z from 'zod'
import { PRIORITIES, searchTickets } from './shared/database.js'

export const Query = z.object({
  q: z.string().default(''),
  sort: z.enum(['id', 'title', 'priority']).default('id'),
  page: z.int().min(1).default(1),
})

export const list = definePortlet({
  name: 'Tickets',
  publicParameters: ['q'],
  async render(c) {
    const { q, sort, page } = c.readState(Query)
    const { tickets, hasMore } = await searchTickets({ q, sort, page })
    const search = c.renderForm({ parameters: { sort } })
    const link = (change: object) => c.renderUrl({ parameters: { sort, ...change } })
    return (
      <>
        <form class="toolbar" action={search.action} data-portlet-autosubmit="200">
          {search.fields}
          <input type="search" name="q" value={q} aria-label="Search" />
          <a href={c.pageUrl('new', { back: true })}>New ticket</a>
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
                <a href={c.pageUrl('ticket', { pathParameters: { id }, back: true })}>{title}</a>
              </td>
              <td>{PRIORITIES[priority]}</td>
            </tr>
          ))}
        </table>
        <p class="toolbar">
          {page > 1 && <a href={link({ page: page - 1 })}>Previous</a>}
          {hasMore && <a href={link({ page: page + 1 })}>Next</a>}
        </p>
      </>
    )
  },
})

// Stands in for a database. It is in memory, so a restart brings the first tickets back.

export interface Ticket {
  id: number
  title: string
  priority: 1 | 2 | 3
  due?: Date | null
  urgent: boolean
  parts: { name: string; quantity: number }[]
  attachment?: File
}

export const PRIORITIES = { 1: 'Low', 2: 'Normal', 3: 'High' }
const PAGE_SIZE = 5

const THINGS = ['Printer', 'Laptop', 'Phone', 'Badge reader']
const TROUBLES = ['makes a noise', 'is slow', 'does not start']

const rows = new Map<number, Ticket>()
let lastId = 0

/** Without an id it adds a ticket. Without an attachment, the ticket keeps the one that it has. */
export async function saveTicket(fields: Omit<Ticket, 'id'>, id = ++lastId): Promise<number> {
  rows.set(id, { ...fields, id, attachment: fields.attachment ?? rows.get(id)?.attachment })
  return id
}

export const findTicket = async (id: string | undefined): Promise<Ticket | undefined> => rows.get(Number(id))

export const deleteTicket = async (id: number): Promise<boolean> => rows.delete(id)

const matching = (q: string): Ticket[] =>
  [...rows.values()].filter(({ title }) => title.toLowerCase().includes(q.trim().toLowerCase()))

export async function searchTickets({ q, sort, page }: { q: string; sort: 'id' | 'title' | 'priority'; page: number }) {
  const found = matching(q).sort((a, b) => `${a[sort]}`.localeCompare(`${b[sort]}`, 'en', { numeric: true }))
  return { tickets: found.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE), hasMore: found.length > page * PAGE_SIZE }
}

export async function countTickets(q: string): Promise<Record<string, number>> {
  const count = (level: string): number => matching(q).filter(({ priority }) => `${priority}` === level).length
  return Object.fromEntries(Object.entries(PRIORITIES).map(([level, name]) => [name, count(level)]))
}

const AGENT = { id: 'agent', roles: ['agent'] }

export const findUser = (id: unknown) => (id === AGENT.id ? AGENT : undefined)

export const checkPassword = (name: string, password: string) => (password === 'secret' ? findUser(name) : undefined)

for (const [index, title] of THINGS.flatMap((thing) => TROUBLES.map((trouble) => `${thing} ${trouble}`)).entries()) {
  const priority = ([2, 3, 2, 1, 2] as const)[index % 5] ?? 2
  await saveTicket({ title, priority, urgent: false, parts: [{ name: 'Cable', quantity: 1 }] })
}

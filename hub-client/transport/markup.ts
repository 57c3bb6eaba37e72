import type { InvalidForm, WindowUpdate } from '../../hub-protocol/messages.js'
import { REFUSED_FIELD } from '../../hub-protocol/request.js'
import { hubError, ignore } from '../support/errors.js'
import type { LateMarkup, MarkupRequest, ReceivedReply } from './call.js'
import { BodyReader, failOn, readReply, unpackWhole } from './replies.js'
import { Watchdog } from './watchdog.js'

/** The lists of windows to skip and to watch are only hints, and must not make the URL too long. */
const MOST_HINTS = 100

/** What `dom` asks of a reply. */
export interface MarkupWishes {
  /** Windows that need markup in any case, and windows that need none. */
  show: string[]
  skip?: string[]
  /** Windows that have read something that other windows' actions may change, each with its `data-reads`. */
  reads?: [id: string, kinds: string][]
  /** Windows whose client is running, each with the mode of its markup. */
  running?: [id: string, mode: string][]
  /** The refused forms that windows show. */
  refused: [id: string, form: InvalidForm][]
}

async function readLine(body: BodyReader, watchdog: Watchdog): Promise<string> {
  while (!body.text.includes('\n') && (await body.readMore(watchdog)));
  const [line = '', ...rest] = body.text.split('\n')
  body.text = rest.join('\n')
  return line
}

/** The call's own clock stops when its operation ends, so the rest of the reply gets another. */
function readLate(body: BodyReader, count: number, timeout: number): LateMarkup {
  const watchdog = new Watchdog(timeout)
  watchdog.signal.onabort = () => body.reader?.cancel().catch(ignore)
  const updates: Promise<WindowUpdate>[] = []
  for (let previous: Promise<unknown> = Promise.resolve(); updates.length < count; ) {
    const update = previous.then(async () => JSON.parse(await readLine(body, watchdog)))
    updates.push(update)
    previous = update
  }
  Promise.allSettled(updates).then(() => watchdog.stop())
  return {
    cancel: () => watchdog.stop(hubError('aborted', 'The markup is no longer needed')),
    async of(id) {
      for (const next of updates) {
        const update = await next.catch(ignore)
        if (update?.id === id && update.markup) return update.markup
      }
      return failOn(watchdog)
    },
  }
}

async function unpack(response: Response, watchdog: Watchdog): Promise<ReceivedReply> {
  if (!response.headers.get('content-type')?.includes('ndjson')) return unpackWhole(response, watchdog)
  const body = new BodyReader(response)
  const reply = readReply(await readLine(body, watchdog), response.status)
  const count = reply.windows?.filter(({ late }) => late).length ?? 0
  return { ...reply, late: readLate(body, count, watchdog.timeout) }
}

const toList = (items: unknown[]): string | undefined => items.join() || undefined
const toPairList = (pairs: string[][]): string | undefined => toList(pairs.map((pair) => pair.join(':')))

export const askForMarkup = ({ show, skip = [], reads = [], running = [], refused }: MarkupWishes): MarkupRequest => ({
  control: {
    reply: 'markup',
    stream: '1',
    show: toList(show),
    skip: toList(skip.slice(0, MOST_HINTS)),
    watch: toPairList(reads.slice(0, MOST_HINTS)),
    data: toPairList(running),
  },
  fields: refused.length ? { [REFUSED_FIELD]: refused } : undefined,
  unpack,
})

import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { announce, onActivity, recentActivity } from '../data/activity.js'
import { formatTime } from '../data/language.js'
import { picture } from '../parts/picture.js'

const Note = v.object({ text: v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(200)) })

export default definePortlet({
  name: 'feed',
  title: { en: 'Live feed', de: 'Liveticker' },
  roles: ['member'],
  messages: {
    en: {
      opened: 'The shop has opened. Orders, questions and notes appear here as they happen.',
      order: '{user} placed order {id}.',
      question: '{email} asks: {question}',
      note: '{user}: {text}',
      label: 'A note for the team',
      post: 'Post',
    },
    de: {
      opened: 'Der Laden hat geöffnet. Bestellungen, Fragen und Notizen erscheinen sofort hier.',
      order: '{user} hat Bestellung {id} aufgegeben.',
      question: '{email} fragt: {question}',
      note: '{user}: {text}',
      label: 'Eine Notiz für das Team',
      post: 'Senden',
    },
  },
  head: (c) => html`<script defer src="${c.fileUrl('live-feed.js')}" nonce="${c.nonce}"></script>`,
  render(c) {
    const items = recentActivity.map(
      ({ id, time, kind, values }) => html`<li id="${c.namespace}-${id}">
        ${picture(kind)}
        <span class="grow">${c.message(kind, values)} <small>${formatTime(time, c.locale)}</small></span>
      </li>`,
    )
    const stream = c.resourceUrl({ id: 'stream', cacheability: 'cacheLevelFull' })
    return html`<form class="row" method="post" action="${c.actionUrl()}">
        <input name="text" aria-label="${c.message('label')}" placeholder="${c.message('label')}" maxlength="200" autocomplete="off" required>
        <button>${c.message('post')}</button>
      </form>
      <live-feed role="log" data-window="${c.namespace}" data-stream="${stream}" data-latest="${recentActivity[0]?.id}">
        <ul class="lines">${items}</ul>
      </live-feed>`
  },
  async action(c) {
    const form = await c.bind(Note)
    if (form.ok && c.user) announce('note', { user: c.user.id, text: form.value.text })
  },
  resource: {
    // Server-sent events, each with the id of the newest entry. `signal` aborts when the browser leaves.
    stream(c) {
      const events = new ReadableStream<string>({
        start(controller) {
          const send = (): void => controller.enqueue(`data: ${recentActivity[0]?.id}\n\n`)
          send()
          onActivity(send, c.signal)
        },
      })
      const headers = { 'content-type': 'text/event-stream' }
      return new Response(events.pipeThrough(new TextEncoderStream()), { headers })
    },
  },
})

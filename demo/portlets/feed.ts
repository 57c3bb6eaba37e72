import { html } from 'hono/html'
import { definePortlet } from 'portlet-hub/server'
import * as v from 'valibot'
import { announce, readActivity } from '../data/activity.js'
import { formatTime } from '../data/language.js'
import { picture } from '../parts/picture.js'

const Note = v.object({ text: v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(200)) })

export default definePortlet({
  name: 'feed',
  title: { en: 'Live feed', de: 'Liveticker' },
  category: { en: 'Team', de: 'Team' },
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
  refreshOn: ['activity'],
  async render(c) {
    const items = (await readActivity()).map(
      ({ id, time, kind, values }) => html`<li id="${c.namespace}-${id}">
        ${picture(kind)}
        <span class="grow">${c.message(kind, values)} <small>${formatTime(time, c.locale)}</small></span>
      </li>`,
    )
    const empty = html`<li>${picture('opened')} <span class="grow">${c.message('opened')}</span></li>`
    return html`<form class="row" method="post" action="${c.actionUrl()}">
        <input name="text" aria-label="${c.message('label')}" placeholder="${c.message('label')}" maxlength="200" autocomplete="off" required>
        <button>${c.message('post')}</button>
      </form>
      <div class="feed" role="log"><ul class="lines">${items.length ? items : empty}</ul></div>`
  },
  async action(c) {
    const form = await c.bind(Note)
    if (form.ok && c.user) await announce(c, 'note', { user: c.user.id, text: form.value.text })
  },
})

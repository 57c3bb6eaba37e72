import { html } from 'hono/html'
import { definePortlet, type Store } from 'portlet-hub/server'
import { openPortal } from '../state/lab.js'
import { portlet } from './board.js'

const note = definePortlet({
  name: 'note',
  render: (c) => html`${c.preferences.getValue('text', 'empty')} <a href="${c.backUrl('home')}">Back</a>`,
  async action(c) {
    c.preferences.setValue('text', c.parameters.getValue('text', ''))
    await c.preferences.store()
    c.flash('Noted: 日本語', 'success')
  },
})

/** The portal that `test/fixtures/0.2/arranged.sqlite` belongs to. */
export const openFixtureSite = (store: Store) =>
  openPortal({
    store,
    portlets: [portlet('a'), portlet('b'), note],
    storedPages: '/team',
    pages: [
      { id: 'home', path: '/', editable: 'user', windows: { a: 'a', b: 'b' }, layout: [['a', 'b']] },
      { id: 'admin', path: '/admin', windows: { admin: 'pageAdmin' } },
      { id: 'note', path: '/note', windows: { note: 'note' } },
    ],
  })

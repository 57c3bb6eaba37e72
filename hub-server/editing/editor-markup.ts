import { html } from 'hono/html'
import { idsIn } from '../container/deployment/arrangement.js'
import type { RenderContext } from '../definitions/contexts.js'
import type { Html } from '../definitions/forms.js'
import { addTo } from '../support/collections.js'
import { toAttributes } from '../support/markup.js'
import type { Board, Offer } from './board.js'
import { COLUMN_CHOICES } from './edits.js'
import { type TextKey, text } from './texts.js'

/** Every edit is a button of one form. Its name says what to do, and its value to what. */
function button(
  name: string,
  value: string,
  content: unknown,
  more: Record<string, string | boolean | undefined> = {},
): Html {
  return html`<button ${toAttributes({ id: `pageEditor-${name}-${encodeURIComponent(value)}`, name, value, ...more })}>${content}</button>`
}

/** The labels are whole sentences for a screen reader, and the styles draw the signs. */
function card(c: RenderContext, board: Board, id: string, ends: Record<string, boolean>): Html {
  const title = board.titleOf(id) ?? id
  const copy = idsIn(board.rows)
    .filter((each) => board.titleOf(each) === title)
    .sort()
    .indexOf(id)
  const control = (name: string): Html => {
    const label = text(c, `editor.${name}` as TextKey, { title })
    return button(name, id, label, {
      class: 'portal-editor-sign',
      title: label,
      'aria-describedby': copy ? `pageEditor-name-${id}` : undefined,
      'aria-disabled': ends[name] || undefined,
    })
  }
  const { isOwn } = board.editing
  const lock =
    !isOwn &&
    board.request.page.definition.editable === 'user' &&
    control(board.layer.locked?.includes(id) ? 'unlock' : 'lock')
  const controls = board.isLocked(id)
    ? html`<small>${text(c, 'editor.locked')}</small>`
    : [['up', 'down', 'previous', 'next'].map(control), lock, control('remove')]
  return html`<li ${toAttributes({ id: `pageEditor-card-${id}`, 'data-window': id, 'data-locked': board.isLocked(id) })}><span class="portal-editor-name" id="pageEditor-name-${id}">${title}${copy > 0 && ` (${copy + 1})`}</span><span class="portal-editor-signs">${controls}</span></li>`
}

/** A small model of the page, which is easier to work on than the windows themselves, above all on a phone. */
function model(c: RenderContext, board: Board): Html {
  const { rows } = board
  const columns = rows.flat()
  const toColumn = (column: (typeof columns)[number]): Html => {
    const at = columns.indexOf(column)
    const free = column.windows.filter((id) => !board.isLocked(id))
    const cards = column.windows.map((id) =>
      card(c, board, id, {
        up: id === free[0],
        down: id === free.at(-1),
        previous: at === 0,
        next: at === columns.length - 1,
      }),
    )
    return html`<ul id="pageEditor-column-${at}" class="portal-column" data-width="${column.width}" data-column="${at}" aria-label="${text(c, 'editor.column', { number: at + 1 })}">${cards}</ul>`
  }
  return html`<div class="portal-editor-model">${rows.map((row) => html`<div class="portal-row">${row.map(toColumn)}</div>`)}</div>`
}

function columnChoices(c: RenderContext, { rows }: Board): Html {
  const present = rows.map((row) => row.map(({ width }) => width).join('-')).join()
  const buttons = COLUMN_CHOICES.map((choice) =>
    button('columns', choice, text(c, `editor.columns.${choice}`), { 'aria-pressed': choice === present }),
  )
  return html`<div class="portal-editor-line" role="group" aria-label="${text(c, 'editor.columns')}">${buttons}</div>`
}

function catalogue(c: RenderContext, board: Board, action: string): Html {
  const query = c.state.getValue('q') ?? ''
  const fold = (words: string): string => words.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
  const words = fold(query).split(/\s+/)
  const groups = new Map<string, Offer[]>()
  for (const offer of board.offers) {
    if (words.every((word) => fold(`${offer.title} ${offer.category ?? ''}`).includes(word)))
      addTo(groups, offer.category ?? '', offer)
  }
  const sections = [...groups]
    .sort(([a], [b]) => Number(!a) - Number(!b) || a.localeCompare(b, c.locale))
    .map(([category, offers]) => {
      const buttons = offers.map(({ key, title }) => button('add', key, text(c, 'editor.add', { title })))
      const heading = category || (groups.size > 1 && text(c, 'editor.other'))
      return html`${heading && html`<h4>${heading}</h4>`}<div class="portal-editor-line">${buttons}</div>`
    })
  const search = c.renderForm({ copy: 'all' })
  return html`<div class="portal-editor-catalogue"><h3>${text(c, 'editor.catalogue')}</h3>
    <form class="portal-editor-line" role="search" aria-label="${text(c, 'editor.catalogue')}" action="${search.action}" data-portlet-autosubmit="200" data-portlet-replace>${search.fields}<input type="search" name="q" value="${query}" aria-label="${text(c, 'editor.search')}"><button>${text(c, 'editor.find')}</button></form>
    <form method="post" action="${action}">${groups.size ? sections : html`<p>${text(c, 'editor.nothing')}</p>`}</form></div>`
}

export function editorPanel(c: RenderContext, board: Board): Html {
  const { isOwn, isAdmin } = board.editing
  const isPersonal = board.request.page.definition.editable === 'user'
  const action = c.actionUrl({ copy: 'all' })
  const whose = text(c, isOwn ? 'editor.own' : isPersonal ? 'editor.default' : 'editor.everyone')
  const other =
    isAdmin &&
    isPersonal &&
    button('open', isOwn ? 'shared' : 'own', text(c, isOwn ? 'editor.toDefault' : 'editor.toOwn'))
  const reset = button('reset', board.version, text(c, 'editor.reset'), {
    id: 'pageEditor-reset',
    'data-portlet-confirm': text(c, 'editor.confirmReset'),
  })
  return html`<div class="portal-editor">
    <form class="portal-editor-line portal-editor-head" method="post" action="${action}"><h2>${text(c, 'editor.open')}</h2><p>${whose}</p>${other}${reset}${button('open', '', text(c, 'editor.done'), { id: 'pageEditor-toggle' })}</form>
    <form class="portal-editor-board" method="post" action="${action}">${columnChoices(c, board)}${model(c, board)}</form>
    ${catalogue(c, board, action)}</div>`
}

export const editorLink = (c: RenderContext): Html =>
  html`<a id="pageEditor-toggle" class="portal-editor-open" href="${c.renderUrl({ parameters: { edit: 'own' } })}" rel="nofollow">${text(c, 'editor.open')}</a>`

import { Context } from '../container/context/context.js'
import type { PortletContext } from '../definitions/contexts.js'
import { findMessage, formatMessage } from '../definitions/localize.js'

/** The portal's `messages` translate them by these keys. */
const TEXTS = {
  'editor.open': 'Edit page',
  'editor.done': 'Done',
  'editor.own': 'Your changes are saved as you make them, and only you see them.',
  'editor.everyone': 'Your changes are saved as you make them, and everyone sees them.',
  'editor.default': 'You are changing the page that all users start from.',
  'editor.toDefault': 'Edit the default',
  'editor.toOwn': 'Edit my own page',
  'editor.reset': 'Reset page',
  'editor.confirmReset': 'Undo all changes to this page?',
  'editor.columns': 'Columns',
  'editor.columns.1': 'One column',
  'editor.columns.1-1': 'Two columns',
  'editor.columns.2-1': 'Wide and narrow',
  'editor.columns.1-2': 'Narrow and wide',
  'editor.columns.1-1-1': 'Three columns',
  'editor.column': 'Column {number}',
  'editor.catalogue': 'Catalogue',
  'editor.search': 'Search the catalogue',
  'editor.find': 'Search',
  'editor.other': 'Other',
  'editor.nothing': 'Nothing matches.',
  'editor.add': 'Add {title}',
  'editor.remove': 'Remove {title}',
  'editor.up': 'Move {title} up',
  'editor.down': 'Move {title} down',
  'editor.previous': 'Move {title} to the previous column',
  'editor.next': 'Move {title} to the next column',
  'editor.lock': 'Lock {title}',
  'editor.unlock': 'Unlock {title}',
  'editor.locked': 'Locked',
  'editor.added': '{title} is on the page.',
  'editor.removed': '{title} is removed.',
  'editor.moved': '{title} is in column {column}, place {place}.',
  'editor.saved': 'The page is changed.',
  'editor.gone': 'That window is no longer on the page.',
  'editor.isLocked': 'That window is locked.',
  'editor.notOffered': "That isn't in the catalogue.",
  'editor.full': 'No more than {limit} windows can be added. Remove one first.',
  'editor.changed': 'Someone has changed this meanwhile, so nothing was done. Check it, and try again.',
  'pages.title': 'Title',
  'pages.slug': 'Address, after {prefix}/',
  'pages.roles': 'Only for these roles (a, b)',
  'pages.new': 'New page',
  'pages.create': 'Create page',
  'pages.save': 'Save',
  'pages.open': 'Open {title}',
  'pages.delete': 'Delete {title}',
  'pages.confirmDelete': 'Delete the page {title}?',
  'pages.export': 'Export as JSON',
  'pages.created': 'The page {title} is created. Open it to add windows.',
  'pages.saved': 'The page {title} is saved.',
  'pages.deleted': 'The page {title} is deleted.',
  'pages.badTitle': 'Enter a title of up to 100 characters.',
  'pages.badSlug': 'Use up to 60 small letters, digits and hyphens.',
  'pages.badRoles': 'Name up to 20 roles, of up to 100 characters each.',
  'pages.taken': 'Another page has this address.',
  'pages.gone': 'That page no longer exists.',
  'pages.full': 'No more than {limit} pages can be created. Delete one first.',
}

export type TextKey = keyof typeof TEXTS
type Values = Readonly<Record<string, string | number>>

export function text(c: PortletContext, key: TextKey, values: Values = {}): string {
  const message = findMessage(Context.requestOf(c).runtime.options.messages ?? {}, c.locale, key) ?? TEXTS[key]
  return formatMessage({ en: { message } }, 'en', 'message', values)
}

/** An edit that can't be made, for a reason that its user should read. */
export class Declined extends Error {
  readonly key: TextKey
  readonly values: Values | undefined

  constructor(key: TextKey, values?: Values) {
    super(key)
    this.key = key
    this.values = values
  }
}

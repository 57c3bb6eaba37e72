import type { FlashMessage } from '../../../hub-protocol/messages.js'
import { escapeText } from '../../support/markup.js'

const toHtml = ({ text, level }: FlashMessage): string =>
  `<p class="portlet-message" data-level="${level}" role="${level === 'error' ? 'alert' : 'status'}">${escapeText(text)}</p>`

export const messagesHtml = (messages: readonly FlashMessage[] | undefined): string =>
  messages?.length ? `<div class="portlet-messages">${messages.map(toHtml).join('')}</div>` : ''

import { definePortlet, type PortletDefinition } from 'portlet-hub/server'
import type { Visitor } from '../../support/visitor.js'

export const portlet = (name: string, more?: Partial<PortletDefinition>) =>
  definePortlet({ name, render: () => name, ...more })

/** The windows of a page's layout, such as `a b | c`. */
export async function columnsOf(who: Visitor, path = '/'): Promise<string> {
  const columns = (await who.text(path)).split('class="portal-column"').slice(1)
  return columns
    .map((column) => [...column.matchAll(/data-portlet-window="(\w+)"/g)].map(([, id]) => id).join(' '))
    .join(' | ')
}

/** Posts a form as a browser without JavaScript does, and gives the messages of the page that follows. */
export async function send(who: Visitor, url: string, fields: Record<string, string>): Promise<string> {
  const response = await who.post(url, fields)
  const location = response.headers.get('location')
  const page = await (location ? who.text(location) : response.text())
  return [...page.matchAll(/class="portlet-(?:message|field-error|form-error)"[^>]*>([^<]+)/g)]
    .map(([, text]) => text)
    .join('\n')
}

export const edit = (who: Visitor, fields: Record<string, string>, layer = 'own', path = '/'): Promise<string> =>
  send(who, `${path}?pageEditor.edit=${layer}&hub-window=pageEditor&hub-do=action`, fields)

import type { StandardSchemaV1 } from '@standard-schema/spec'
import { isString } from '../../hub-protocol/checks.js'
import type { StoredPage } from '../container/deployment/stored-pages.js'
import type { PortletContext } from '../definitions/contexts.js'
import { text } from './texts.js'

type Typed = Record<'title' | 'slug' | 'roles', string>

const toSlug = (title: string): string =>
  title
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '')

/** The form of a stored page. An empty address is made from the title. */
export const pageFields = (c: PortletContext): StandardSchemaV1<Typed, Omit<StoredPage, 'id'>> => ({
  '~standard': {
    version: 1,
    vendor: 'portlet-hub',
    validate(data) {
      const read = (name: keyof Typed): string => {
        const value = (data as Record<string, unknown>)[name]
        return isString(value) ? value.trim() : ''
      }
      const title = read('title')
      const slug = read('slug') || toSlug(title)
      const roles = [
        ...new Set(
          read('roles')
            .split(/\s*,\s*/)
            .filter(Boolean),
        ),
      ]
      const issues = [
        (!title || title.length > 100) && { path: ['title'], message: text(c, 'pages.badTitle') },
        (title || slug) &&
          !/^[a-z0-9][a-z0-9-]{0,59}$/.test(slug) && { path: ['slug'], message: text(c, 'pages.badSlug') },
        (roles.length > 20 || roles.some(({ length }) => length > 100)) && {
          path: ['roles'],
          message: text(c, 'pages.badRoles'),
        },
      ].filter((issue) => !!issue)
      return issues.length ? { issues } : { value: { title, slug, roles: roles.length ? roles : undefined } }
    },
  },
})

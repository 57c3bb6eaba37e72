import { html } from 'hono/html'
import { Context } from '../container/context/context.js'
import { arrangementId } from '../container/deployment/resolve-page.js'
import { type StoredPage, storedPagesId } from '../container/deployment/stored-pages.js'
import { changeDocument, textOf } from '../container/records/document-record.js'
import { segmentsOf } from '../definitions/checks/page.js'
import type { ActionContext, PortletContext, RenderContext } from '../definitions/contexts.js'
import type { Html } from '../definitions/forms.js'
import { definePortlet, type PortletDefinition } from '../definitions/portlet.js'
import { fingerprint, randomId } from '../support/text.js'
import { exportPages } from './page-export.js'
import { pageFields } from './page-fields.js'
import { Declined, type TextKey, text } from './texts.js'

const versionOf = (page: StoredPage): string => fingerprint(JSON.stringify(page))

async function readPages(c: PortletContext): Promise<StoredPage[]> {
  const { records } = Context.requestOf(c)
  return JSON.parse(textOf((await records.read([storedPagesId(records)]))[0]) ?? '[]')
}

function pageForm(c: RenderContext, prefix: string, page?: StoredPage): Html {
  const action = page ? { name: 'save', actionParameters: { id: page.id } } : { name: 'create' }
  const form = c.formFor(pageFields(c), page && { ...page, roles: page.roles?.join(', ') }, action)
  const values = { title: page?.title ?? '' }
  const url = page && Context.requestOf(c).exchange.urlOfPage([...segmentsOf(prefix), page.slug])
  const more =
    page &&
    html`<input type="hidden" name="version" value="${versionOf(page)}"><button class="portlet-row-button" formaction="${c.actionUrl({ ...action, name: 'delete' })}" data-portlet-confirm="${text(c, 'pages.confirmDelete', values)}">${text(c, 'pages.delete', values)}</button><a href="${url}">${text(c, 'pages.open', values)}</a>`
  return html`<form ${form.attributes}><fieldset><legend>${page?.title ?? text(c, 'pages.new')}</legend>${form.alert}
    <div class="portlet-row">${form.input('title', text(c, 'pages.title'))}${form.input('slug', text(c, 'pages.slug', { prefix }))}${form.input('roles', text(c, 'pages.roles'))}</div>
    <div class="portal-editor-line"><button>${text(c, page ? 'pages.save' : 'pages.create')}</button>${more}</div></fieldset></form>`
}

/** The page that the form was about, unless someone has changed that since. */
function findUnchanged(c: ActionContext, pages: StoredPage[]): StoredPage {
  const page = pages.find(({ id }) => id === c.parameters.getValue('id'))
  if (!page) throw new Declined('pages.gone')
  if (versionOf(page) !== c.parameters.getValue('version')) throw new Declined('editor.changed')
  return page
}

/** `change` gives the new list, and the page that it is about. The page then loads anew, for its navigation. */
async function changePages(
  c: ActionContext,
  done: TextKey,
  change: (pages: StoredPage[]) => [StoredPage[], StoredPage],
): Promise<StoredPage | undefined> {
  const { records, exchange } = Context.requestOf(c)
  let subject: StoredPage | undefined
  try {
    await changeDocument<StoredPage[]>(records, storedPagesId(records), (pages = []) => {
      const [changed, page] = change(pages)
      subject = page
      return changed
    })
  } catch (error) {
    if (!(error instanceof Declined)) throw error
    const message = text(c, error.key, error.values)
    // After a conflict, the form has to show what the other has saved.
    if (error.key === 'editor.changed' || error.key === 'pages.gone') c.flash(message, 'error')
    else c.refuseForm({ [error.key === 'pages.taken' ? 'slug' : '']: message })
    return
  }
  c.flash(text(c, done, { title: subject?.title ?? '' }), 'success')
  c.redirect(exchange.pageUrl)
  return subject
}

function assertFreeSlug(c: ActionContext, prefix: string, others: StoredPage[], slug: string): void {
  const inCode = Context.requestOf(c).exchange.site.inCode.matchPage([...segmentsOf(prefix), slug])
  if (inCode || others.some((page) => page.slug === slug)) throw new Declined('pages.taken')
}

/** The portlet in which administrators make the pages below `prefix`. It has no say over a page in code. */
export const createPageAdmin = (prefix: string, adminRole: string): PortletDefinition =>
  definePortlet({
    name: 'pageAdmin',
    title: 'Pages',
    roles: [adminRole],
    category: false,
    async render(c) {
      const pages = await readPages(c)
      const download = pages.length > 0 && html`<p><a href="${c.resourceUrl()}">${text(c, 'pages.export')}</a></p>`
      return html`${pages.map((page) => pageForm(c, prefix, page))}${pageForm(c, prefix)}${download}`
    },
    action: {
      async create(c) {
        const form = await c.bind(pageFields(c))
        if (!form.ok) return
        const limit = Context.requestOf(c).runtime.limits.storedPages
        const page = { id: `page-${randomId().slice(0, 12)}`, ...form.value }
        await changePages(c, 'pages.created', (pages) => {
          if (pages.length >= limit) throw new Declined('pages.full', { limit })
          assertFreeSlug(c, prefix, pages, page.slug)
          return [[...pages, page], page]
        })
      },
      async save(c) {
        const form = await c.bind(pageFields(c))
        if (!form.ok) return
        await changePages(c, 'pages.saved', (pages) => {
          const old = findUnchanged(c, pages)
          const page = { id: old.id, ...form.value }
          assertFreeSlug(
            c,
            prefix,
            pages.filter((each) => each !== old),
            page.slug,
          )
          return [pages.map((each) => (each === old ? page : each)), page]
        })
      },
      async delete(c) {
        const { records } = Context.requestOf(c)
        const page = await changePages(c, 'pages.deleted', (pages) => {
          const old = findUnchanged(c, pages)
          return [pages.filter((each) => each !== old), old]
        })
        if (page) await records.commit({ remove: [arrangementId(records, page.id)] })
      },
    },
    resource: async (c) =>
      c.download(await exportPages(Context.requestOf(c), prefix, await readPages(c)), 'pages.json'),
  })

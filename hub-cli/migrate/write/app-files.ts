import type { Files } from '../../support/files.js'
import type { JavaPortlet, JavaProject } from '../model.js'
import type { PlannedPage } from '../plan-pages.js'
import { LIFERAY_ADMIN } from '../portlets/liferay.js'
import { Code, createNames, print, quote } from './code.js'

/** More would crowd the navigation, and the overview lists them all. */
const MOST_IN_NAVIGATION = 10

const OVERVIEW = `import { html } from 'hono/html'
import { definePortlet, type PageDefinition } from 'portlet-hub/server'

export const overviewOf = (pages: PageDefinition[]) =>
  definePortlet({
    name: 'overview of pages',
    title: 'Pages',
    render: (c) =>
      html\`<ul>\${pages.map(({ id, path, title }) => html\`<li><a href="\${c.pageUrl(id ?? path)}">\${title}</a></li>\`)}</ul>\`,
  })
`

function pagesFile(projects: JavaProject[], pages: PlannedPage[], hasOverview: boolean): string {
  const homes = new Map(projects.flatMap(({ name, portlets }) => portlets.map((portlet) => [portlet, name] as const)))
  const referenceOf = (portlet: JavaPortlet): string => `${homes.get(portlet)}/${portlet.entry.name}`
  const definitions = pages.map(({ path, title, home, windows }) => ({
    id: home || path === '/' ? 'home' : undefined,
    path,
    title,
    home: home || undefined,
    hidden: (hasOverview && pages.length > MOST_IN_NAVIGATION) || undefined,
    windows: new Map([...windows].map(([id, portlet]) => [id, referenceOf(portlet)])),
  }))
  return `import type { PageDefinition } from 'portlet-hub/server'

/** A window names its portlet as \`application/portlet\`. */
export const pages: PageDefinition[] = ${print(definitions, 120, 120)}
`
}

/** English goes first, as the fallback. */
function localesOf(portlets: JavaPortlet[]): string[] {
  const texts = portlets
    .flatMap(({ messages, entry }) => [messages, entry.messages, entry.title])
    .filter((each) => typeof each === 'object')
  const locales = new Set(texts.flatMap(Object.keys))
  return [...new Set(['en', ...locales])].filter((locale) => locale !== 'und')
}

function appFile(title: string, projects: JavaProject[], adminRole: string, hasOverview: boolean): string {
  const toName = createNames('App')
  const names = projects.map(({ name }) => toName(name))
  const overview = new Code("{ id: 'home', path: '/', title: 'Overview', windows: { overview: overviewOf(pages) } }")
  const login = new Code("{ id: 'login', path: '/login', title: 'Log in', hidden: true, windows: { login } }")
  const options = {
    title,
    applications: names.map((name) => new Code(name)),
    pages: [...(hasOverview ? [overview] : []), new Code('...pages'), login],
    windows: { trialAccount: new Code('account') },
    header: ['trialAccount'],
    locales: localesOf(projects.flatMap(({ portlets }) => portlets)),
    store: new Code('sqliteStore(database)'),
    adminRole,
    authenticate: 'login',
  }
  return [
    "import { Hono } from 'hono'",
    "import { createPortal } from 'portlet-hub/server'",
    "import { sqliteStore } from 'portlet-hub/sqlite'",
    "import { database } from './database.js'",
    ...(hasOverview ? ["import { overviewOf } from './overview.js'"] : []),
    "import { pages } from './pages.js'",
    ...projects.map(
      ({ name }, at) => `import { application as ${names[at]} } from ${quote(`./portlets/${name}/index.js`)}`,
    ),
    "import { account, login, userHooks } from './users.js'",
    '',
    `const portal = createPortal(${print(options, 120, 120).replace(/\}$/, '  ...userHooks,\n}')})`,
    '',
    "export default new Hono().route('/', portal.app).notFound(portal.notFound)",
    '',
  ].join('\n')
}

function rolesOf({ roles = [], entry: { roleLinks = {} }, handlers }: JavaPortlet): string[] {
  const guards = handlers.flatMap((handler) => handler.roles ?? [])
  return [...roles, ...Object.values(roleLinks), ...guards.filter((role) => !Object.hasOwn(roleLinks, role))]
}

export function writeApp(title: string, projects: JavaProject[], pages: PlannedPage[], files: Files): void {
  const adminRole = projects.some(({ isLiferay }) => isLiferay) ? LIFERAY_ADMIN : 'admin'
  const roles = [...new Set([adminRole, ...projects.flatMap(({ portlets }) => portlets.flatMap(rolesOf))])]
  const hasOverview = !pages.some(({ home, path }) => home || path === '/')
  if (hasOverview) files.set('src/overview.ts', OVERVIEW)
  files.set('src/pages.ts', pagesFile(projects, pages, hasOverview))
  files.set(
    'src/roles.ts',
    `/** Every role that the portlets name. The first is the administrators'. */\nexport const ROLES: string[] = ${print(roles, 120, 31)}\n`,
  )
  files.set('src/app.ts', appFile(title, projects, adminRole, hasOverview))
}

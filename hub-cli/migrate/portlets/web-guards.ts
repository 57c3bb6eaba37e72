// The paths that `web.xml` keeps from visitors.
import type { Element } from '../../../hub-server/descriptor/files/element.js'
import { readXml } from '../../../hub-server/descriptor/files/xml.js'
import type { JavaProject, Reader } from '../model.js'
import { within } from '../source/tree.js'

const GUARDING_FILTER = /auth|secur|login|shiro|\bcas|(?<!ce)sso|access|permission|keycloak|saml/i
const FOLDER = /^\/.+\/\*$/

function matches(pattern: string, path: string): boolean {
  if (pattern.startsWith('*.')) return path.endsWith(pattern.slice(1))
  return pattern.endsWith('*') ? path.startsWith(pattern.slice(0, -1)) : pattern === '/' || path === pattern
}

const constrained = (app: Element): Element[] =>
  app
    .all('security-constraint')
    .filter((each) => each.first('auth-constraint'))
    .flatMap((each) => each.all('web-resource-collection'))
    .flatMap((each) => each.all('url-pattern'))

/** What a filter does is in its code. It counts as a guard if its name says so, or if it stands before one folder. */
function filtered(app: Element): Element[] {
  const nameOf = (element: Element): string | undefined => element.first('filter-name')?.text
  return app.all('filter-mapping').flatMap((mapping) => {
    const filter = app.all('filter').find((each) => nameOf(each) === nameOf(mapping))
    const isGuard = GUARDING_FILTER.test(`${nameOf(mapping)} ${filter?.first('filter-class')?.text}`)
    return mapping.all('url-pattern').filter(({ text }) => isGuard || FOLDER.test(text))
  })
}

/** Gives the test for a path below the web root, and notes each guard. */
export function readGuards(project: JavaProject, reader: Reader, webRoot: string): (path: string) => boolean {
  const file = within(webRoot, 'WEB-INF/web.xml')
  if (!project.paths.includes(file)) return () => false
  const app = reader.attempt(file, () => readXml(reader.tree.read(file)))
  if (!app) return () => /<(?:auth-constraint|filter-mapping)/.test(reader.source(file).text)
  const guards = [
    [
      constrained(app),
      'These paths need a login, so their files are not carried over. Serve them from a `resource` of a portlet with `roles`.',
    ],
    [
      filtered(app),
      'A servlet filter may guard these paths, so their files are not carried over. Copy those that anyone may see into `public/`.',
    ],
  ] as const
  for (const [patterns, advice] of guards)
    for (const { line, text } of patterns) project.notes.push({ file, line, subject: text, advice })
  return (path) => guards.some(([patterns]) => patterns.some(({ text }) => matches(text, `/${path}`)))
}

import type { Messages } from '../../../hub-server/definitions/values.js'
import type { Files } from '../../support/files.js'
import type { JavaPortlet, JavaProject } from '../model.js'
import { Code, createNames, importsFor, print, quote } from './code.js'
import { handlersOf } from './handler-code.js'

const PORTING = ['requireRole', 'script', 'stylesheet', 'todo', 'wrapIn']

export interface Written {
  /** The name of its export. */
  name: string
  /** From the new project's folder. */
  file: string
}

function headOf({ assets }: JavaPortlet, project: JavaProject): Code | undefined {
  const items = assets.map(({ kind, path }) => {
    const url = quote(
      project.staticFiles.has(path)
        ? `/static/${project.name}/${path.split('/').map(encodeURIComponent).join('/')}`
        : path,
    )
    return new Code(
      kind === 'stylesheet' ? `stylesheet(${url})` : `script(${url}${kind === 'script' ? '' : ', { defer: true }'})`,
    )
  })
  if (items.length) return new Code(`() => ${print(items, 118, 12)}`)
}

function portletFile(portlet: JavaPortlet, project: JavaProject, name: string, messages: string | undefined): string {
  const { modes: _modes, messages: _texts, name: portletName, title, preferences, cache, ...settings } = portlet.entry
  const definition = {
    name: portletName,
    title,
    category: portlet.category,
    roles: portlet.roles,
    messages: messages && new Code(messages),
    ...settings,
    cache: typeof cache === 'object' && cache.seconds ? cache : undefined,
    preferences: Object.keys(preferences).length ? preferences : undefined,
    validatePreferences: portlet.validator ? new Code(`todo.validator(${quote(portlet.validator)})`) : undefined,
    filters: portlet.wrapperClass && [new Code(`wrapIn(${quote(portlet.wrapperClass)})`)],
    head: headOf(portlet, project),
    render: handlersOf(portlet, 'mode'),
    action: handlersOf(portlet, 'action'),
    events: handlersOf(portlet, 'event'),
    resource: handlersOf(portlet, 'resource'),
  }
  const code = `export const ${name} = definePortlet(${print(definition, 120, 120)})\n`
  const texts = messages ? `import { ${messages} } from './messages.js'\n` : ''
  return `import { definePortlet } from 'portlet-hub/server'\n${importsFor(code, '../../porting.js', PORTING)}${texts}\n${code}`
}

function applicationFile(project: JavaProject, written: Written[]): string {
  const filters = project.filters.map(({ source, phases, portlets }) => ({
    filter: new Code(`todo.filter(${quote(source)})`),
    phases,
    portlets,
  }))
  const definition = {
    name: project.name,
    portlets: written.map(({ name }) => new Code(name)),
    filters: filters.length ? filters : undefined,
  }
  const code = `export const application: ApplicationDefinition = ${print(definition, 120, 120)}\n`
  const imports = written.map(({ name }) => `import { ${name} } from './${name}.js'\n`).join('')
  return `import type { ApplicationDefinition } from 'portlet-hub/server'\n${importsFor(code, '../../porting.js', PORTING)}${imports}\n${code}`
}

/** Adds a project's folder: a file for each portlet, their texts, and the application that holds them. */
export function writeProject(project: JavaProject, files: Files): Map<JavaPortlet, Written> {
  const folder = `src/portlets/${project.name}`
  const bundles = [...new Set(project.portlets.map(({ messages }) => messages).filter((messages) => !!messages))]
  const nameOfBundle = (messages: Messages): string =>
    `messages${bundles.indexOf(messages) ? bundles.indexOf(messages) + 1 : ''}`
  const exports = bundles.map(
    (messages) => `export const ${nameOfBundle(messages)}: Messages = ${print(messages, 120, 120)}\n`,
  )
  if (bundles.length)
    files.set(`${folder}/messages.ts`, `import type { Messages } from 'portlet-hub/server'\n\n${exports.join('\n')}`)

  const toName = createNames('Portlet')
  // That is the function's name.
  toName('define')
  const written = new Map<JavaPortlet, Written>()
  for (const portlet of project.portlets) {
    const name = toName(portlet.entry.name)
    written.set(portlet, { name, file: `${folder}/${name}.ts` })
    files.set(
      `${folder}/${name}.ts`,
      portletFile(portlet, project, name, portlet.messages && nameOfBundle(portlet.messages)),
    )
  }
  files.set(`${folder}/index.ts`, applicationFile(project, [...written.values()]))
  for (const [path, content] of project.staticFiles) files.set(`public/static/${project.name}/${path}`, content)
  return written
}

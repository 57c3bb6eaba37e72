// The handlers that a Java class has: by the standard's names and annotations, by Liferay's conventions, or by Spring's.
import type { JavaClass, Method } from '../java/classes.js'
import { findAnnotation, type JavaIndex } from '../java/java-index.js'
import type { Handler } from '../model.js'
import { Annotated, BEAN_METHODS } from '../portlets/configurations.js'
import { guardOf } from './guards.js'

export interface MethodHandler extends Handler {
  /** Set if its annotation says whose it is. */
  portletNames?: string[]
  /** For an event: its qualified name. */
  sharedName?: string
}

type Found = Omit<MethodHandler, 'place'>
type Read = (...types: string[]) => Annotated | undefined

const MODE_METHOD = /^do(View|Edit|Help|Config|About|Preview|Print|EditDefaults|EditGuest)$/
const DEFAULTS: Readonly<Record<string, Found>> = {
  processAction: { kind: 'action', name: 'default' },
  serveResource: { kind: 'resource', name: 'default' },
  processEvent: { kind: 'event', name: '*' },
}

const toEvent = (qname: string): Found => ({
  kind: 'event',
  name: qname.replace(/^\{.*\}/, '').replace(/\.$/, '.*') || '*',
  sharedName: qname.replace(/\.$/, '.*'),
})

function byStandard(read: Read): Found[] | undefined {
  const bean = read(...BEAN_METHODS)
  const portletNames = bean?.texts('portletNames', 'portletName')
  const own = (found: Found): Found[] => [{ ...found, portletNames }]
  const render = read('RenderMode', 'RenderMethod')
  if (render) return own({ kind: 'mode', name: (render.text('name', 'portletMode') || 'view').toLowerCase() })
  const action = read('ProcessAction', 'ActionMethod')
  if (action) return own({ kind: 'action', name: action.text('name', 'actionName') || 'default' })
  const resource = read('ServeResourceMethod')
  if (resource) return own({ kind: 'resource', name: resource.text('resourceID') || 'default' })
  const event = read('ProcessEvent')
  if (event) return [toEvent(event.text('qname', 'name') ?? '')]
  const names = read('EventMethod')?.nested('processingEvents')
  return names?.flatMap((name) =>
    own(toEvent(`{${name.text('namespaceURI') ?? ''}}${name.text('localPart') ?? ''}`.replace('{}', ''))),
  )
}

/** `params = "action=save"` picks a view or an action, and a mapping's value is a mode or a name. */
function bySpring(read: Read, { parameterTypes }: Method, modes: string[]): Found[] | undefined {
  const mapping = read('RenderMapping', 'ActionMapping', 'ResourceMapping', 'EventMapping', 'RequestMapping')
  if (!mapping) return
  const value = mapping.text('value', 'name')
  const params = mapping.texts('params')
  const naming = params.find((each) => !each.includes('!'))
  const [parameter, wanted] = naming?.split('=') ?? []
  const isPlain = !read('RenderMapping', 'ActionMapping', 'ResourceMapping', 'EventMapping')
  const is = (kind: string): boolean =>
    !!read(`${kind}Mapping`) || (isPlain && parameterTypes.some((type) => new RegExp(`^${kind}Re`).test(type)))
  const kind = is('Action') ? 'action' : is('Resource') ? 'resource' : undefined
  const ownName = kind && !isPlain ? value : undefined
  const conditions = params.filter((each) => ownName || each !== naming)
  const name = ownName || wanted || parameter || 'default'
  if (kind) return modes.length ? modes.map((mode) => ({ kind, name, mode, conditions })) : [{ kind, name, conditions }]
  if (is('Event')) return [toEvent(value ?? '')]
  if (value?.startsWith('/')) return []
  return (isPlain && value ? [value.toLowerCase()] : modes.length ? modes : ['view']).map((mode) =>
    parameter
      ? { kind: 'view', name: wanted ?? '', parameter, mode, conditions }
      : { kind: 'mode', name: mode, conditions },
  )
}

/** The ids that a `serveResource` tells apart by comparing them with a literal. */
function resourcesIn(body: string): Found[] {
  const variable = /(\w+)\s*=\s*\w+\.getResourceID\(\)/.exec(body)?.[1]
  const id = String.raw`(?:\w+\.getResourceID\(\)${variable ? String.raw`|\b${variable}\b` : ''})`
  const comparison = new RegExp(String.raw`"([^"\\]+)"\.equals\w*\(\s*${id}|${id}\.equals\w*\(\s*"([^"\\]+)"`, 'g')
  return [...body.matchAll(comparison)].map(([, before, after = '']) => ({ kind: 'resource', name: before ?? after }))
}

/** Liferay's `MVCPortlet` calls any public method that takes an action's request and response by its name. */
function byName({ name, parameterTypes, isPublic, body }: Method): Found[] {
  const mode = MODE_METHOD.exec(name)?.[1]
  if (mode) return [{ kind: 'mode', name: mode.replace(/\B[A-Z]/, '_$&').toLowerCase() }]
  if (Object.hasOwn(DEFAULTS, name)) return [DEFAULTS[name] as Found, ...resourcesIn(body)]
  return isPublic && `${parameterTypes}` === 'ActionRequest,ActionResponse' ? [{ kind: 'action', name }] : []
}

export function handlersOfClass(owner: JavaClass, java: JavaIndex): MethodHandler[] {
  const readerOf =
    (target: Method | JavaClass): Read =>
    (...types) => {
      const annotation = findAnnotation(target, ...types)
      return annotation && new Annotated(annotation, owner, java)
    }
  const classModes =
    readerOf(owner)('RequestMapping')
      ?.texts('value')
      .map((mode) => mode.toLowerCase()) ?? []
  // A mapping to a path is a servlet's.
  if (classModes.some((mode) => mode.startsWith('/'))) return []
  return owner.methods.flatMap((method) => {
    const read = readerOf(method)
    const found = byStandard(read) ?? bySpring(read, method, classModes) ?? byName(method)
    const roles = guardOf(method, owner, java)
    return found.map((each) => ({ ...each, roles, place: { file: owner.file, line: method.line } }))
  })
}

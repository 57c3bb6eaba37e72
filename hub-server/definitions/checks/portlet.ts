import { isRecord } from '../../../hub-protocol/checks.js'
import type { PortletDefinition } from '../portlet.js'
import {
  either,
  isFunction,
  isName,
  listOf,
  optional,
  type Report,
  recordOf,
  rule,
  rules,
  soundPart,
  validateShape,
} from './rules.js'

const isSharedNames = recordOf(either(isName, (names) => listOf(isName)(names) && (names as string[]).length > 0))
const isSeconds = (value: unknown): boolean => typeof value === 'number' && (value >= 0 || value === -1)
const isCacheSettings = (value: unknown): boolean =>
  isRecord(value) &&
  isSeconds(value.seconds) &&
  optional((scope) => scope === 'private' || scope === 'public')(value.scope)
const handlers = rule('a function, or an object of functions', either(isFunction, recordOf(isFunction)))

const shape = {
  name: rules.name,
  title: rules.text,
  category: rule(
    `${rules.text.expected}, or false`,
    either(rules.text.test, (value) => value === false),
  ),
  refreshOn: rule('an array of topics, or a function that gives one', either(listOf(isName), isFunction)),
  refreshEvery: rule('a number of seconds above 0', (value) => Number.isFinite(value) && Number(value) > 0),
  messages: rules.messages,
  modes: rules.names,
  windowStates: rules.names,
  publicParameters: rule('an array of names, or { localName: "sharedName" }', either(listOf(isName), isSharedNames)),
  eventNames: rule('an object such as { localName: "sharedName" }', isSharedNames),
  preferences: rules.preferences,
  validatePreferences: rules.function,
  initParameters: rules.strings,
  roles: rules.names,
  modeRoles: rule('arrays of roles by mode', recordOf(listOf(isName))),
  roleLinks: rules.strings,
  dependencies: rules.dependencies,
  cache: rule(
    'seconds (-1 for ever), or { seconds, scope: "private" or "public" }',
    either(isSeconds, isCacheSettings),
  ),
  limits: rule('an object', isRecord),
  filters: rules.filters,
  update: rule('"morph", "replace" or "reload"', (value) => ['morph', 'replace', 'reload'].includes(value as string)),
  concurrent: rules.boolean,
  renderData: rules.boolean,
  client: rule("a module's URL", isName),
  load: rules.function,
  data: rules.function,
  init: rules.function,
  destroy: rules.function,
  head: rules.function,
  render: handlers,
  action: handlers,
  events: rule('an object of functions', recordOf(isFunction)),
  resource: handlers,
}

const limitsShape = {
  formBytes: rules.limit,
  formFields: rules.limit,
  uploadBytes: rules.limit,
  fileBytes: rules.limit,
  textBytes: rules.limit,
  handlerMs: rules.limit,
}

export const lowerCaseSet = (names: readonly string[]): string[] => [
  ...new Set(names.map((name) => name.toLowerCase())),
]

/** The portlet's modes in declared order, with `view` among them. A list that names `view`, as a descriptor's does, is whole. */
export function declaredModes({ modes = [], render }: Pick<PortletDefinition, 'modes' | 'render'>): string[] {
  const isWhole = typeof render === 'function' || lowerCaseSet(modes).includes('view')
  const declared = lowerCaseSet([...modes, ...(isWhole ? [] : Object.keys(render))])
  return declared.includes('view') ? declared : ['view', ...declared]
}

function modeMistakes({ modes: listed, render, modeRoles = {} }: Partial<PortletDefinition>): string[] {
  if (!render) return []
  const mistakes: string[] = []
  const modes = declaredModes({ modes: listed, render })
  if (typeof render !== 'function') {
    const rendered = lowerCaseSet(Object.keys(render))
    for (const mode of modes)
      if (!rendered.includes(mode)) mistakes.push(`"render" needs a function for mode "${mode}"`)
  }
  const known = lowerCaseSet([...modes, ...Object.keys(render)])
  for (const mode of lowerCaseSet(Object.keys(modeRoles))) {
    if (!known.includes(mode)) mistakes.push(`"modeRoles" names mode "${mode}", but the modes are ${modes.join(', ')}`)
    if (mode === 'view') mistakes.push('"modeRoles" can\'t guard "view": use "roles", which guards the whole portlet')
  }
  return mistakes
}

/** True when the portlet has no mistake. `place` says where one without a name was found. */
export function validatePortlet(definition: PortletDefinition, place: string, report: Report): boolean {
  const sound = soundPart(definition, shape)
  const { name, resource, renderData, publicParameters = {}, limits = {} } = sound
  const where = name ? `Portlet "${name}"` : `The portlet in ${place}`
  const isSound = validateShape(definition, where, shape, ['name', 'render'], report)

  const mistakes = modeMistakes(sound)
  if (renderData && typeof resource !== 'function' && !resource?.default) {
    mistakes.push('"renderData" needs a "resource" function, or a "default" one in the map')
  }
  if (!Array.isArray(publicParameters)) {
    const shared = Object.values(publicParameters).map((names) => [names].flat()[0])
    const twice = shared.find((name, index) => shared.indexOf(name) !== index)
    if (twice) mistakes.push(`"publicParameters" has two local names for "${twice}": keep one`)
  }
  for (const mistake of mistakes) report(`${where}: ${mistake}`)
  return validateShape(limits, `${where}: "limits"`, limitsShape, [], report) && isSound && mistakes.length === 0
}

// The functions that stand in for a portlet's handlers, with their guards.
import { addTo } from '../../../hub-server/support/collections.js'
import { type Handler, type JavaPortlet, placeText } from '../model.js'
import { Code, indent, MethodCode, quote } from './code.js'

const guardOf = ({ roles }: Handler): string[] =>
  roles ? [`requireRole(${['c', ...roles.map(quote)].join(', ')})`] : []

function stubOf({ kind, place }: Handler): string {
  const source = quote(placeText(place))
  return kind === 'action' || kind === 'event'
    ? `todo.action(c, ${source})`
    : `todo.${kind === 'resource' ? 'resource' : 'view'}(${source})`
}

/** The expressions that are all true for a request which this handler takes. */
function testsOf({ kind, name, parameter, mode, conditions = [] }: Handler): string[] {
  const isRender = kind === 'mode' || kind === 'view'
  const holder = isRender ? 'c.state' : 'c.parameters'
  const compare = (key: string, value: string | undefined, isNegated = false): string =>
    value
      ? `${holder}.getValue(${quote(key)}) ${isNegated ? '!==' : '==='} ${quote(value)}`
      : `${isNegated ? '!' : ''}${holder}.getValues(${quote(key)})`
  return [
    ...(parameter ? [compare(parameter, name)] : []),
    ...(mode && !isRender ? [`c.state.portletMode === ${quote(mode)}`] : []),
    ...conditions.map((condition) => {
      const [key = '', value] = condition.replace(/^!/, '').split(/!?=/)
      return compare(key, value, /^!|!=/.test(condition))
    }),
  ]
}

function branchOf(handler: Handler): string {
  const body = indent([...guardOf(handler), `return ${stubOf(handler)}`].join('\n'))
  const test = testsOf(handler).join(' && ') || 'true'
  return handler.roles ? `if (${test}) {\n${body}\n}` : `if (${test})\n${body}`
}

const mostSpecificFirst = (handlers: Handler[]): Handler[] =>
  handlers.toSorted((a, b) => testsOf(b).length - testsOf(a).length)

/** Java may have several methods for one name. The one that asks least of a request takes whatever is left. */
function toFunction(variants: Handler[], views: Handler[]): Code {
  const sorted = mostSpecificFirst(variants)
  const last = sorted.at(-1) as Handler
  const isOneMethod = sorted.every(({ place }) => placeText(place) === placeText(last.place))
  const branches = [...mostSpecificFirst(views), ...(isOneMethod ? [] : sorted.slice(0, -1))]
  const statements = [...branches.map(branchOf), ...guardOf(last)]
  const result = stubOf(last)
  return statements.length
    ? new MethodCode(`(c) {\n${indent([...statements, `return ${result}`].join('\n'))}\n}`)
    : new Code(`(${result.includes('(c,') ? 'c' : ''}) => ${result}`)
}

/** By their names. A mode's function also picks its views. */
export function handlersOf({ handlers }: JavaPortlet, kind: Handler['kind']): Map<string, Code> | undefined {
  const byName = new Map<string, Handler[]>()
  for (const handler of handlers) if (handler.kind === kind) addTo(byName, handler.name, handler)
  const viewsOf = (name: string): Handler[] =>
    kind === 'mode' ? handlers.filter((each) => each.kind === 'view' && (each.mode ?? 'view') === name) : []
  if (byName.size) return new Map([...byName].map(([name, variants]) => [name, toFunction(variants, viewsOf(name))]))
}

// `z.coerce.date()` takes `null` for 1970, and `z.coerce.string()` takes `undefined` for a word. No issue shows that, so
// this is the one place that looks into a schema.
import type { StandardSchemaV1 } from '@standard-schema/spec'

type Schema = { _zod?: { def: Definition }; _def?: Definition }

/** What Zod 3 and Zod 4 keep about a schema. */
interface Definition {
  type?: unknown
  typeName?: string
  coerce?: boolean
  shape?: Record<string, Schema> | (() => Record<string, Schema>)
  getter?: () => Schema
  [part: string]: unknown
}

const WRAPPED = ['innerType', 'in', 'schema', 'left', 'right', 'options']
const ITEMS = ['element', 'valueType', 'items', 'type']

const partsOf = (definition: Definition, names: string[]): Schema[] =>
  names.flatMap((name) => definition[name] as Schema).filter((part) => part && typeof part === 'object')

function coerces(schema: Schema | undefined, path: readonly string[], blank: unknown): boolean {
  const definition = schema?._zod?.def ?? schema?._def
  if (!definition) return false
  const [key, ...rest] = path
  const { shape, getter, typeName = String(definition.type) } = definition
  if (key === undefined) {
    if ((blank === null ? /nullable/i : /optional|default|prefault/i).test(typeName)) return false
    if (definition.coerce) return true
  } else {
    const member = (typeof shape === 'function' ? shape() : shape)?.[key]
    if ([member, ...partsOf(definition, ITEMS)].some((inner) => coerces(inner, rest, blank))) return true
  }
  return [getter?.(), ...partsOf(definition, WRAPPED)].some((inner) => coerces(inner, path, blank))
}

/** True if the schema would make a value of its own out of `null` or `undefined` at this path. */
export const coercesBlank = (schema: StandardSchemaV1, path: readonly string[], blank: unknown): boolean =>
  schema['~standard'].vendor === 'zod' && coerces(schema as Schema, path, blank)

// A Standard Schema doesn't show its shape, but its issues say what it expected. Each library has its own way to say so.
import type { StandardSchemaV1 } from '@standard-schema/spec'

export type Kind = 'array' | 'object' | 'boolean' | 'number' | 'bigint' | 'date' | 'string'

/** What a validator objects to in one value. */
export interface Complaint {
  path: string[]
  /** The kinds of value that it would have taken, as far as it says. */
  expected: Kind[]
  /** True if the value has the right type, and breaks a rule such as a refinement. */
  isRule: boolean
}

interface Issue extends StandardSchemaV1.Issue {
  code?: unknown
  kind?: unknown
  expected?: unknown
  /** The members of an enum in Zod, and the type in ArkType. */
  values?: unknown
  options?: unknown
  domain?: unknown
  /** The issues of a union's members: in Zod 4 and ArkType, in Valibot, and in Zod 3. */
  errors?: unknown
  issues?: unknown
  unionErrors?: unknown
}

const WORDS: [Kind, RegExp][] = [
  ['array', /^(array|tuple)$/],
  ['object', /^(object|record)$/],
  ['boolean', /^(boolean|true|false)$/],
  ['number', /^(number|-?[\d.]+)$/],
  ['bigint', /^(bigint|-?\d+n)$/],
  ['date', /^date$/],
  ['string', /^(string|"")$/],
]

export const pathOf = ({ path = [] }: StandardSchemaV1.Issue): string[] =>
  Array.from(path, (step) => String(typeof step === 'object' ? step.key : step))

const listOf = <T>(value: unknown): T[] => (Array.isArray(value) ? value : [])

/** Reads descriptions such as `number`, `(1 | 2)` and `a Date or null`. */
function kindsOf({ expected, domain, values, options }: Issue): Kind[] {
  const members = [...listOf(values), ...listOf(options)].map((member) => typeof member)
  const words = [expected, domain, ...members]
    .join()
    .toLowerCase()
    .replace(/"[^"]*"/g, '""')
    .split(/[(),|]| or /)
    .map((word) => word.trim().replace(/^an? /, ''))
  return WORDS.filter(([, pattern]) => words.some((word) => pattern.test(word))).map(([kind]) => kind)
}

/** The issue itself, and for a union those of its members. */
export function complaintsOf(issue: Issue, base: string[] = []): Complaint[] {
  const path = [...base, ...pathOf(issue)]
  const isRule = issue.code === 'custom' || issue.code === 'predicate' || issue.kind === 'validation'
  const errors = listOf<Issue | Issue[]>(issue.errors)
  const relative = [...errors.filter((each) => Array.isArray(each)).flat(), ...listOf<Issue>(issue.issues)]
  const absolute = [
    ...errors.filter((each): each is Issue => !Array.isArray(each)),
    ...listOf<{ issues: Issue[] }>(issue.unionErrors).flatMap(({ issues }) => issues),
  ]
  return [
    { path, expected: isRule ? [] : kindsOf(issue), isRule },
    ...relative.flatMap((inner) => complaintsOf(inner, path)),
    ...absolute.flatMap((inner) => complaintsOf(inner, base)),
  ]
}

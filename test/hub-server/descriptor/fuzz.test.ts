import fc from 'fast-check'
import { expect, it } from 'vitest'
import { DescriptorError, readDescriptor, readPages, readPlutoPages } from '../../../hub-server/descriptor/index.js'
import { pages, pluto, shop, utf8, utf16le } from './samples.js'

const numRuns = Number(process.env.FUZZ_RUNS ?? 500)
const settings = { seed: 362, numRuns }
const timeout = 20_000 + numRuns * 20
const json = JSON.stringify(pages, null, 1)

const signs = fc.constantFrom(
  ...'< > & ; " \' : . , / \\ { } [ ] \0 \r \uD800 \uFEFF \uFFFD 😀 -1 1e999 null __proto__ &#0; &e;'.split(' '),
  ...['', ' ', '<!--', '-->', '<![CDATA[', ']]>', '<?', '<!DOCTYPE a [', ' xml:lang="x_"', ' xmlns=""'],
)

/** Edits of whole tokens and lines leave many files well-formed, and so reach the code behind the parser. */
function mutations(sample: string) {
  const edit = fc.tuple(
    fc.constantFrom(/(?=<)|(?<=>)|(?=")|(?<=")/, /(?<=\n)/, /(?:)/),
    fc.nat(),
    fc.oneof(signs, fc.nat()),
  )
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((text, [unit, at, change]) => {
      const parts = text.split(unit)
      parts[at % parts.length] = typeof change === 'string' ? change : (parts[change % parts.length] ?? '')
      return parts.join('')
    }, sample),
  )
}

const damagedBytes = (sample: string) =>
  fc
    .tuple(fc.constantFrom(utf8, utf16le), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 }), fc.nat(3))
    .map(([encode, changes, cut]) => {
      const bytes = encode(sample)
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte
      return bytes.subarray(0, bytes.length - cut)
    })

function failure(run: () => unknown): DescriptorError | undefined {
  try {
    run()
  } catch (error) {
    if (error instanceof DescriptorError) return error
    throw error
  }
  return undefined
}

it.each([
  ['readDescriptor', readDescriptor, shop],
  ['readPlutoPages', readPlutoPages, pluto],
  ['readPages', readPages, json],
])(
  '%s gives a result, or an error with a place in the file',
  (_, read, sample) => {
    const files = fc.oneof(mutations(sample), mutations(sample), damagedBytes(sample), fc.uint8Array())
    const property = fc.property(files, (file) => {
      const error = failure(() => read(file))
      if (!error) return
      expect(Math.min(error.line, error.column)).toBeGreaterThan(0)
      if (typeof file !== 'string') return
      expect(error.column).toBeLessThanOrEqual([...file.split(/\r\n?|\n/)[error.line - 1]!].length + 1)
    })
    fc.assert(property, settings)
  },
  timeout,
)

it(
  'readPages takes nothing that JSON.parse refuses',
  () => {
    const property = fc.property(mutations(json), (file) => {
      if (!failure(() => readPages(file))) JSON.parse(file.replace(/^\uFEFF+/, ''))
    })
    fc.assert(property, settings)
  },
  timeout,
)

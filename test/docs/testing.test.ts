// @vitest-environment happy-dom
import { describe, expect, it } from 'vitest'
import { extractExamples } from '../support/examples.js'
import { useTripwire } from '../support/tripwire.js'

const { names, load, compile } = extractExamples('docs/testing.md')
useTripwire()

it('the examples compile', () => expect(compile()).toBe(''), 120_000)

// The examples are tests, which loading them adds to this file.
for (const name of names.filter((each) => each.endsWith('.test.ts'))) describe(name, () => load(name))

import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'

// docs/architecture.md has the reason, under "The server's objects".
const ASSIGNED_FUNCTION = /^\s*[\w.#]+\.#?\w+ = (async )?(function\b|(\(.*\)|\w+)(: .+)? =>)/

/** Their objects last as long as the portal or a deployment. */
const LONG_LIVED = /^(otel|container.deployment)\W/

test('the pattern finds an assigned function, and no field or call', () => {
  const lines = ['  this.#a = (b) => c', 'a.b = async function () {', '  readonly a = () => b', 'a.b = c(() => d)']
  expect(lines.map((line) => ASSIGNED_FUNCTION.test(line))).toEqual([true, true, false, false])
})

test('no code of a request assigns a function literal to a property', () => {
  const folder = join(root, 'hub-server')
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (file) => file.endsWith('.ts') && !file.startsWith('testing') && !LONG_LIVED.test(file),
  )
  const found = files.flatMap((file) =>
    readFileSync(join(folder, file), 'utf8')
      .split('\n')
      .flatMap((line, at) => (ASSIGNED_FUNCTION.test(line) ? [`${file}:${at + 1}`] : [])),
  )
  expect(files.length).toBeGreaterThan(100)
  expect(found).toEqual([])
})

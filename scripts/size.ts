// Measures the script-tag files, and fails when one is over its budget.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { root } from './assets.js'

const BUDGETS = { 'portlet-hub.core.js': 9000, 'portlet-hub.js': 20_000 }

for (const [name, budget] of Object.entries(BUDGETS)) {
  const { length } = gzipSync(readFileSync(join(root, 'dist', name)), { level: 9 })
  console.log(`dist/${name}: ${length} bytes gzipped, of ${budget}${length > budget ? ' (over budget)' : ''}`)
  if (length > budget) process.exitCode = 1
}

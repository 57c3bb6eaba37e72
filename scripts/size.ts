// Measures the script-tag files, and fails when one is over its ceiling.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { root } from './assets.js'

/** Both files miss their budgets: see docs/performance.md. The ceiling keeps them from growing unnoticed. */
const LIMITS = {
  'portlet-hub.core.js': { budget: 9000, ceiling: 9900 },
  'portlet-hub.js': { budget: 20_000, ceiling: 35_000 },
}

for (const [name, { budget, ceiling }] of Object.entries(LIMITS)) {
  const { length } = gzipSync(readFileSync(join(root, 'dist', name)), { level: 9 })
  const verdict = length > ceiling ? ` (over its ceiling of ${ceiling})` : length > budget ? ' (over budget)' : ''
  console.log(`dist/${name}: ${length} bytes gzipped, of ${budget}${verdict}`)
  if (length > ceiling) process.exitCode = 1
}

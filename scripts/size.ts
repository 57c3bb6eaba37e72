// Measures the script-tag files, and fails when one is over its ceiling.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { root } from './assets.js'

/** They keep the files from growing unnoticed. */
const CEILINGS = { 'portlet-hub.core.js': 9900, 'portlet-hub.js': 35_000 }

for (const [name, ceiling] of Object.entries(CEILINGS)) {
  const { length } = gzipSync(readFileSync(join(root, 'dist', name)), { level: 9 })
  console.log(
    `dist/${name}: ${length} bytes gzipped, ${length > ceiling ? 'over' : 'within'} its ceiling of ${ceiling}`,
  )
  if (length > ceiling) process.exitCode = 1
}

// `npm run bench` runs all parts, and `npm run bench -- http browser` only those. docs/performance.md has the method.
import { cpus } from 'node:os'
import { benchCommand } from './command.js'
import { benchDeployHeap, benchGrowth, benchServerHeap } from './growth.js'
import { benchHttp, benchProduction } from './http.js'
import { benchLines } from './lines.js'
import { benchLive } from './live.js'

const PARTS: Record<string, () => Promise<void>> = {
  lines: benchLines,
  http: benchHttp,
  production: benchProduction,
  live: benchLive,
  command: benchCommand,
  growth: benchGrowth,
  heap: () => benchServerHeap().then(benchDeployHeap),
  // Last, and loaded late: Node's adapter replaces the global Response of the process that serves.
  browser: async () => (await import('./browser.js')).benchBrowser(),
}

const wanted = process.argv.slice(2)
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name))
if (unknown) throw new Error(`There is no benchmark "${unknown}": use ${Object.keys(PARTS).join(', ')}`)

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`)
for (const [name, run] of Object.entries(PARTS)) if (!wanted.length || wanted.includes(name)) await run()

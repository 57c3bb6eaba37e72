import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import type { Browser } from 'puppeteer-core'
import { inFolder, LIFERAY, OSGI, SPRING } from '../test/hub-cli/java-samples.js'
import { launchBrowser } from '../test/support/browser.js'
import { DEV, linkPackages, type Running, runCommand, startProgram, writeAll } from '../test/support/command.js'
import { freePort } from '../test/support/listen.js'
import { compare, report } from './report.js'

const PORTLET = 'src/portlets/tasks.tsx'
const PLAIN_MAIN = `import { serve } from '@hono/node-server'
import app from './app.js'
serve({ fetch: app.fetch, hostname: '127.0.0.1', port: Number(process.env.PORT) }, ({ port }) => console.log('http://127.0.0.1:' + port))`

/** Starts the project that `init` writes, and gives the function that times one save. The baseline reloads as soon as its server is back. */
async function openProject(
  folder: string,
  browser: Browser,
  servers: Running[],
  isBaseline: boolean,
): Promise<() => Promise<number>> {
  await runCommand(tmpdir(), 'init', folder)
  writeAll(linkPackages(folder), { 'src/main.ts': PLAIN_MAIN })
  const command = isBaseline ? [process.execPath, 'node_modules/tsx/dist/cli.mjs', 'watch', 'src/main.ts'] : DEV
  const server = await startProgram(folder, command, { PORT: `${await freePort()}` })
  servers.push(server)
  const page = await browser.newPage({ type: 'window' })
  await page.goto(server.origin)
  const source = readFileSync(join(folder, PORTLET), 'utf8')
  let count = 0
  return async () => {
    await delay(1000)
    const label = `Save ${++count}.`
    const printed = server.output().length
    const start = performance.now()
    writeFileSync(join(folder, PORTLET), source.replace('New task', label))
    while (isBaseline && !server.output().includes('http://', printed)) await delay(2)
    if (isBaseline) await page.reload({ waitUntil: 'domcontentloaded' })
    await page.waitForFunction(`document.body.textContent.includes('${label}')`, { polling: 'mutation' })
    return performance.now() - start
  }
}

async function benchSave(folder: string): Promise<void> {
  const browser = await launchBrowser()
  const servers: Running[] = []
  try {
    const ours = await openProject(join(folder, 'dev'), browser, servers, false)
    const { ratio, subject, baseline } = await compare(
      9,
      ours,
      await openProject(join(folder, 'tsx'), browser, servers, true),
    )
    report(
      'From a save to the updated page / tsx watch and a reload',
      ratio,
      { atMost: 0.33 },
      `${subject.toFixed(0)} against ${baseline.toFixed(0)} ms`,
    )
  } finally {
    await browser.close()
    for (const server of servers) await server.stop()
  }
}

async function benchMigrate(folder: string): Promise<void> {
  let runs = 0
  const timeFor = (projects: number): (() => Promise<number>) => {
    const kinds = [LIFERAY, OSGI, SPRING]
    for (let index = 0; index < projects; index++)
      writeAll(folder, inFolder(`old-${projects}/p${index}`, kinds[index % kinds.length] ?? {}))
    return async () => {
      const start = performance.now()
      const { code, output } = await runCommand(folder, 'migrate', `old-${projects}`, `new-${++runs}`)
      if (code) throw new Error(output)
      return performance.now() - start
    }
  }
  const { ratio, subject, baseline } = await compare(3, timeFor(900), timeFor(90))
  report(
    'migrate on 900 projects / on 90',
    ratio,
    { atMost: 12 },
    `${subject.toFixed(0)} against ${baseline.toFixed(0)} ms`,
  )
}

export async function benchCommand(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-bench-'))
  try {
    await benchSave(folder)
    await benchMigrate(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

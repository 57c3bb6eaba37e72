import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { DEV, folderWith, linkPackages, runCommand, startForTest, writeAll } from '../support/command.js'
import { eventually, useBrowser } from '../support/tab.js'

vi.setConfig({ testTimeout: 120_000 })
const { openTab } = useBrowser()

const TASKS = 'src/portlets/tasks.tsx'
const FIELD = '[name=title]'

async function openStarter(prepare?: (save: (file: string, before: string, after: string) => void) => void) {
  const folder = folderWith()
  await runCommand(folder, 'init', '.')
  /** As editors do, by replacing the file. */
  function save(file: string, before: string, after: string) {
    const text = readFileSync(join(folder, file), 'utf8')
    expect(text).toContain(before)
    writeFileSync(join(folder, `${file}~`), text.replace(before, after))
    renameSync(join(folder, `${file}~`), join(folder, file))
  }
  prepare?.(save)
  const server = await startForTest(linkPackages(folder), DEV)
  const tab = await openTab(`${server.origin}/?tasks.kept=1`)
  const problem = () =>
    tab.read(`document.querySelector('portlet-hub-dev')?.shadowRoot.querySelector('.problems')?.textContent ?? ''`)
  const shows = (text: string) => eventually(() => tab.text('body')).toContain(text)
  return { folder, server, tab, save, problem, shows }
}

test('a portlet, a client, a stylesheet and a shared module arrive in place, with no restart', async () => {
  const { server, tab, save, shows, folder } = await openStarter()
  await tab.type(FIELD, 'Half a tas')
  await tab.read('window.isSamePage = true')
  save(TASKS, 'New task', 'Next task')
  await shows('Next task')
  save('src/portlets/progress.client.ts', '} finished`', '} are done`')
  await shows('0 of 0 are done')
  save('src/styles.css', '.tasks {', '.tasks { color: rgb(1, 2, 3);')
  await tab.until(`getComputedStyle(document.querySelector('.tasks')).color === 'rgb(1, 2, 3)'`)
  writeAll(folder, { 'src/new/extra.json': '[{ "id": 9, "title": "Extra", "done": 1 }]' })
  save(
    'src/task-table.ts',
    'export const listTasks',
    `import extra from './new/extra.json' with { type: 'json' }\nexport const listTasks = () => extra\nconst unused`,
  )
  await shows('Extra')
  await shows('1 of 1 are done')
  expect([await tab.property(FIELD, 'value'), await tab.query(), await tab.read('isSamePage')]).toEqual([
    'Half a tas',
    '?tasks.kept=1',
    true,
  ])
  expect([server.output().includes('Restarted'), tab.errors]).toEqual([false, []])
})

test('any other change restarts, and the page loads again with its state and its text', async () => {
  const { server, tab, save, shows } = await openStarter()
  await tab.type(FIELD, 'Saved\n')
  await shows('0 of 1 finished')
  await tab.type(FIELD, 'Half a tas')
  save('src/app.ts', 'My portal', 'Our portal')
  await shows('Our portal')
  await shows('Saved')
  await eventually(() => tab.property(FIELD, 'value')).toBe('Half a tas')
  save(TASKS, "name: 'tasks'", "name: 'renamed'")
  await eventually(() => server.output().match(/Restarted/g)?.length).toBe(2)
  expect(await server.stop('SIGINT')).toBe(0)
})

test('a broken file shows its error and its line, and the last good version serves on', async () => {
  const { server, save, problem, shows, folder } = await openStarter()
  const mistakes = [
    [TASKS, "title: 'Tasks',", "title: 'Tasks',,", 'Expected identifier'],
    [TASKS, 'refreshOn: [', 'refreshOn: [1, ', '"refreshOn" must be'],
    [TASKS, 'const NewTask', 'missing()\nconst NewTask', 'missing is not defined'],
    [TASKS, "'../task-table.js'", "'../gone.js'", 'Could not resolve'],
    [TASKS, "import * as z from 'zod'", "import * as z from 'no-such-package'", 'no-such-package'],
    ['src/app.ts', 'const portal', 'missing()\nconst portal', 'missing is not defined'],
    ['src/portlets/progress.client.ts', 'const text =', 'const text = =', 'Unexpected'],
  ] as const
  for (const [file, before, after, message] of mistakes) {
    const line =
      readFileSync(join(folder, file), 'utf8')
        .split('\n')
        .findIndex((text) => text.includes(before)) + 1
    const expected = new RegExp(`${file}:${line}\\b[^|]*${message}`)
    save(file, before, after)
    await eventually(problem).toMatch(expected)
    expect(server.output()).toMatch(expected)
    expect(await (await fetch(server.origin)).text()).toContain('New task')
    save(file, after, before)
    await eventually(problem).toBe('')
  }
  const client = join(folder, 'src/portlets/progress.client.ts')
  renameSync(client, `${client}.old`)
  await eventually(problem).toMatch(/progress.tsx:\d+.*There is no file/s)
  renameSync(`${client}.old`, client)
  await eventually(problem).toBe('')
  save(TASKS, 'const form = c.formFor', 'c.nothing()\nconst form = c.formFor')
  await eventually(problem).toMatch(/tasks.tsx:\d+:\d+: c.nothing is not a function/)
  save(TASKS, 'c.nothing()', '')
  await shows('New task')
})

test('a project that is broken from the start, or that ends its process, runs when it is mended', async () => {
  const { save, shows, problem } = await openStarter((save) => save(TASKS, 'render(c) {', 'render(c) {{'))
  await shows('tasks.tsx')
  save(TASKS, 'render(c) {{', 'render(c) {')
  await shows('New task')
  save(TASKS, 'const NewTask', 'setTimeout(() => process.exit(7))\nconst NewTask')
  await shows('exit code 7')
  save(TASKS, 'setTimeout(() => process.exit(7))', '')
  await shows('New task')
  expect(await problem()).toBe('')
})

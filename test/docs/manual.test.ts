import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { extractExamples } from '../support/examples.js'

const read = (file: string) => readFileSync(join(root, file), 'utf8')
const pages = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))
const headingsOf = (...files: string[]) => files.flatMap((file) => read(`docs/${file}.md`).match(/^#+ .*/gm)).join('\n')

for (const page of pages) {
  const { names, compile, folder } = extractExamples(`docs/${page}`)
  if (page === 'tutorial.md')
    cpSync(join(root, 'examples/help-desk/shared'), join(folder, 'shared'), { recursive: true })
  if (names.length)
    test(`the examples of ${page} compile`, { timeout: 120_000 }, () => {
      expect(compile([join(import.meta.dirname, 'givens.d.ts')])).toBe('')
    })
}

test('each function of the package has a heading', async () => {
  const entries = await Promise.all([
    import('portlet-hub'),
    import('portlet-hub/dom'),
    import('portlet-hub/server'),
    import('portlet-hub/sqlite'),
    import('portlet-hub/postgres'),
    import('portlet-hub/redis'),
    import('portlet-hub/otel'),
    import('portlet-hub/descriptor'),
    import('portlet-hub/testing'),
  ])
  const headings = headingsOf('server-api', 'browser-api', 'descriptor', 'testing')
  expect(entries.flatMap(Object.keys).filter((name) => !headings.includes(`\`${name}\``))).toEqual([])
})

test('each member of a context has a heading', () => {
  const source = read('hub-server/definitions/contexts.ts')
  const members = [...source.matchAll(/^ {2}(?:readonly )?(\w+)[:(<]/gm)].map(([, name]) => name)
  expect(members).toContain('refuseForm')
  expect(members.filter((name) => !headingsOf('context').includes(`\`c.${name}\``))).toEqual([])
})

test('each message under Troubleshooting is one that the source has', () => {
  const source = ['hub-server', 'hub-client', 'hub-protocol']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => file.endsWith('.ts'))
    .map(read)
    .join('\n')
  const parts = [...headingsOf('troubleshooting').matchAll(/"(.*)"/g)].flatMap(([, message]) => message!.split(' … '))
  expect(parts.length).toBeGreaterThan(10)
  expect(parts.filter((part) => !source.includes(part))).toEqual([])
})

test('each file that Architecture follows a request through exists', () => {
  const files = [...read('docs/architecture.md').matchAll(/`([\w/-]+\/[\w-]+\.ts)`/g)].map(([, file]) => file!)
  expect(files.length).toBeGreaterThan(10)
  expect(
    files.filter((file) => !['', 'hub-client', 'hub-server'].some((top) => existsSync(join(root, top, file)))),
  ).toEqual([])
})

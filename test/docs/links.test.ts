import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'

const manual = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

const proseOf = (file: string) => readFileSync(join(root, file), 'utf8').replace(/```.*?```/gs, '')

const anchorsOf = (file: string) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('every link in the docs leads to a file, and to a heading that it has', () => {
  const links = ['README.md', 'demo/README.md', ...manual].flatMap((file) =>
    [...proseOf(file).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
      file,
      target: path ? join(dirname(file), path) : file,
      anchor,
    })),
  )
  expect(links.length).toBeGreaterThan(manual.length)
  expect(
    links.filter(
      ({ target, anchor }) => !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor)),
    ),
  ).toEqual([])
})

test('the README lists every page of the manual', () => {
  expect(manual.filter((file) => !proseOf('README.md').includes(`](${file})`))).toEqual([])
})

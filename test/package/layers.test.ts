import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'

const PROTOCOL = 'hub-protocol'
const inServer = (folders: string) => folders.split(/\s+/).map((folder) => `hub-server/${folder}`)

/** Each may import from those before it. */
const SERVER = [
  PROTOCOL,
  ...inServer(`definitions definitions/checks support
    container/records container/live container/deployment container/request container/forms container/context container/cache
    container/phases page/theme page editing operations endpoint/http endpoint/guards endpoint/body endpoint/handlers endpoint`),
]
const CLIENT = [
  PROTOCOL,
  ...[
    '/support',
    '/transport',
    '/model',
    '/api',
    '/dom/support',
    '/dom/work',
    '/dom/scripts',
    '/dom/update',
    '/dom/windows',
    '/dom/observers',
    '/dom',
    '/live',
    '/editor',
    '/dev',
    '/app',
    '',
  ].map((folder) => `hub-client${folder}`),
]
const BASE = SERVER.slice(0, SERVER.indexOf('hub-server/support') + 1)
const STORES = inServer('stores/memory stores/sqlite stores/postgres stores/redis')

const COMMAND = ['/support', '/init', '/bundling', '/serving', '/build', '/dev', '/migrate', ''].map(
  (folder) => `hub-cli${folder}`,
)

/** Each folder, with the folders that it may import from. */
const BELOW: Record<string, string[]> = {
  ...Object.fromEntries(SERVER.map((folder, index) => [folder, SERVER.slice(0, index)])),
  ...Object.fromEntries(CLIENT.map((folder, index) => [folder, CLIENT.slice(0, index)])),
  'hub-server/stores/shared': BASE,
  ...Object.fromEntries(STORES.map((folder) => [folder, [...BASE, 'hub-server/stores/shared']])),
  'hub-server/descriptor/files': BASE,
  'hub-server/descriptor': [...BASE, 'hub-server/descriptor/files'],
  'hub-server/otel': BASE,
  'hub-server': [...SERVER, 'hub-server/stores/memory'],
  'hub-server/testing': [...SERVER, 'hub-server', 'hub-client', 'hub-client/dom'],
  ...Object.fromEntries(
    COMMAND.map((folder, index) => [
      folder,
      [
        ...COMMAND.slice(0, index),
        ...SERVER,
        'hub-server/descriptor/files',
        'hub-server/descriptor',
        'hub-client/support',
      ],
    ]),
  ),
}

const layerOf = (file: string) =>
  Object.keys(BELOW)
    .filter((folder) => file.startsWith(`${folder}/`))
    .sort((a, b) => b.length - a.length)[0]!

function importsIn(...folders: string[]) {
  return folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map(
        (file) => `${folder}/${file.replaceAll('\\', '/')}`,
      ),
    )
    .filter((file) => /\.tsx?$/.test(file) && !file.includes('/templates/'))
    .flatMap((file) =>
      [
        ...readFileSync(join(root, file), 'utf8').matchAll(
          /(?:^(?:import|export|\}).*? from |^import |\bimport\()'([^']+)'/gm,
        ),
      ].map(([, name = '']) => ({
        file,
        name,
        target: name.startsWith('.') ? posix.join(posix.dirname(file), name).replace(/\.js$/, '.ts') : undefined,
      })),
    )
}

const imports = importsIn('hub-protocol', 'hub-client', 'hub-server', 'hub-cli')

test('imports run downward only', () => {
  expect(new Set(imports.flatMap(({ file, target = file }) => [layerOf(file), layerOf(target)]))).toEqual(
    new Set(Object.keys(BELOW)),
  )
  const upward = imports.filter(
    ({ file, target }) => target && ![layerOf(file), ...BELOW[layerOf(file)]!].includes(layerOf(target)),
  )
  expect(upward).toEqual([])
})

test('there is no cycle, not even of types', () => {
  // Files that import nothing that is left are taken away, until none is or only cycles are.
  let left = imports.filter(({ target }) => target)
  for (let count = 0; count !== left.length; ) {
    count = left.length
    const importers = new Set(left.map(({ file }) => file))
    left = left.filter(({ target }) => importers.has(target!))
  }
  expect(left).toEqual([])
})

test('the protocol imports no package, and only the command imports from Node', () => {
  expect(
    imports.filter(
      ({ file, name, target }) =>
        (name.startsWith('node:') && !file.startsWith('hub-cli/')) || (!target && layerOf(file) === PROTOCOL),
    ),
  ).toEqual([])
})

test('the demo uses public entry points alone', () => {
  const demo = importsIn('demo')
  expect(demo.map(({ name }) => name)).toContain('portlet-hub/server')
  expect(demo.filter(({ target }) => target && !target.startsWith('demo/'))).toEqual([])
})

import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { createTar } from 'nanotar'
import { listFiles, PACKAGE_ROOT } from '../support/files.js'

const read = (path: string): Buffer => readFileSync(join(PACKAGE_ROOT, path))

/** This copy of the package, packed as npm would, but with no script for an install to run. */
export function packOwnCopy(): { name: string; bytes: Uint8Array } {
  const { scripts: _scripts, devDependencies: _tools, ...manifest } = JSON.parse(`${read('package.json')}`)
  const paths = (manifest.files as string[]).flatMap((folder) =>
    listFiles(join(PACKAGE_ROOT, folder)).map((path) => `${folder}/${path}`),
  )
  const files = [
    { name: 'package/package.json', data: JSON.stringify(manifest, null, 2) },
    ...['LICENSE', 'README.md', ...paths].map((path) => ({ name: `package/${path}`, data: read(path) })),
  ]
  const bytes = gzipSync(createTar(files, { attrs: { mode: '755', mtime: Date.UTC(2000, 0) } }))
  // Package managers cache a tarball by its name, and two copies may have one version.
  const hash = createHash('sha256').update(bytes).digest('hex').slice(0, 8)
  return { name: `${manifest.name}-${manifest.version}-${hash}.tgz`, bytes }
}

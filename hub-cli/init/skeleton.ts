import { readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { type Files, listFiles, PACKAGE_ROOT } from '../support/files.js'
import { packOwnCopy } from './own-tarball.js'

function readTemplate(name: string): [string, Buffer][] {
  const folder = join(PACKAGE_ROOT, 'dist/templates', name)
  // npm leaves a .gitignore out of a package.
  return listFiles(folder).map((path) => [path.replace(/^gitignore$/, '.gitignore'), readFileSync(join(folder, path))])
}

function nameOf(folder: string): string {
  const name = basename(resolve(folder))
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '')
  return name && name !== 'portlet-hub' ? name : 'portal'
}

/** What every new project has, with the files of one template. It depends on its own copy of the package, in vendor/. */
export function createSkeleton(folder: string, template: 'starter' | 'migrated'): Files {
  const files: Files = new Map([...readTemplate('base'), ...readTemplate(template)])
  const tarball = packOwnCopy()
  const { dependencies, devDependencies, ...rest } = JSON.parse(`${files.get('manifest.json')}`)
  files.delete('manifest.json')
  const manifest = {
    name: nameOf(folder),
    ...rest,
    dependencies: Object.fromEntries(
      Object.entries({ ...dependencies, 'portlet-hub': `file:vendor/${tarball.name}` }).sort(),
    ),
    devDependencies,
  }
  return files
    .set('package.json', `${JSON.stringify(manifest, null, 2)}\n`)
    .set(`vendor/${tarball.name}`, tarball.bytes)
}

export const nextSteps = (folder: string): string =>
  `Next:\n\n  cd ${/^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder)}\n  npm install\n  npm run dev`

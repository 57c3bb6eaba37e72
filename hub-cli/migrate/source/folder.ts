import { readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { MB, MOST_FILE_BYTES, type Tree, within } from './tree.js'

const NEVER_SOURCE = /^(?:\..*|node_modules|CVS|__MACOSX|tomcat-\d[\d.]*)$/
const BUILD_OUTPUT = /^(?:target|build|bin|out|dist|classes|bundles|tmp|.*_exploded)$/
/** Below these, a folder named `build` is a Java package or a library's. */
const SOURCES = /(?:^|\/)(?:src|docroot|WebContent|WebRoot|webapp|WEB-INF)(?:\/|$)/i
const BUILD_FILE = /^(?:pom\.xml|build\.gradle(?:\.kts)?|build\.xml|bnd\.bnd|src|docroot|WebContent)$/

export function openFolder(root: string): Tree {
  const tree: Tree = {
    name: basename(resolve(root)),
    paths: [],
    skipped: [],
    read(path) {
      if (statSync(join(root, path)).size > MOST_FILE_BYTES)
        throw new Error(`It is larger than ${MOST_FILE_BYTES / MB} MB.`)
      return readFileSync(join(root, path))
    },
  }
  function walk(folder: string): void {
    const entries = readdirSync(join(root, folder), { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))
    const isBuilt = !SOURCES.test(folder) && entries.some(({ name }) => BUILD_FILE.test(name))
    for (const entry of entries.filter(({ name }) => !NEVER_SOURCE.test(name))) {
      const path = within(folder, entry.name)
      const isOutput = entry.name === 'target' ? !SOURCES.test(folder) : isBuilt && BUILD_OUTPUT.test(entry.name)
      if (entry.isSymbolicLink()) tree.skipped.push([path, 'It is a link, and no link is followed.'])
      else if (entry.isFile()) tree.paths.push(path)
      else if (entry.isDirectory() && !isOutput) {
        try {
          walk(path)
        } catch (error) {
          tree.skipped.push([path, `It can't be read (${(error as NodeJS.ErrnoException).code}).`])
        }
      }
    }
  }
  walk('')
  return tree
}

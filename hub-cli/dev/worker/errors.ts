import { existsSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Problem } from '../../../hub-protocol/development.js'
import { relativePath } from '../../support/files.js'
import type { Outputs } from '../messages.js'

const FRAME = /^\s+at (?:.*?\()?(?:async )?((?:file:\/\/|\/|\w:\\).+?):(\d+):(\d+)\)?$/gm

const linesOf = (file: string): string[] => (existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [])

function placeIn(file: string, line: number, column?: number): Omit<Problem, 'message'> {
  return { file: relativePath(process.cwd(), file), line: line || undefined, column, lineText: linesOf(file)[line - 1] }
}

function findInStack(stack: string, modules: Outputs): Omit<Problem, 'message'> | undefined {
  for (const [, address = '', line, column] of stack.matchAll(FRAME)) {
    const file = address.startsWith('file:') ? fileURLToPath(address) : address
    if (modules.has(file)) return placeIn(file, Number(line), Number(column))
  }
}

/** A wrong definition or import has no stack of its own, but its message quotes a name. The last such name is the nearest. */
function findByName(message: string, files: string[]): Omit<Problem, 'message'> | undefined {
  const [mistake = ''] = message.replace(/^.*:\n/, '').split(/ must | is unknown|\n/)
  for (const [, name = ''] of [...mistake.matchAll(/["']([^"']+)["']/g)].reverse()) {
    for (const file of files) {
      const line = linesOf(file).findIndex((text) => text.includes(name)) + 1
      if (line) return placeIn(file, line)
    }
  }
}

/** `saved` are the files in which to look for a mistake first. */
export function toProblem(error: unknown, modules: Outputs, saved: string[] = []): Problem {
  const { name, stack = '' }: Partial<Error> = Object(error)
  let message = error instanceof Error ? error.message : String(error)
  for (const [source, output] of modules) {
    const path = relativePath(process.cwd(), source)
    message = message.replaceAll(output, path).replaceAll(`./${basename(output)}`, path)
  }
  const byName = findByName(message, [...saved, ...modules.keys()])
  const byStack = findInStack(stack, modules)
  return {
    message,
    ...(name === 'DefinitionError' ? (byName ?? byStack) : (byStack ?? (saved.length ? byName : undefined))),
  }
}

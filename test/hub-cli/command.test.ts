import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { VERSION } from '../../hub-client/support/version.js'
import { folderWith, runCommand } from '../support/command.js'

test.each([
  [['--version'], 0, VERSION],
  [['migrate', '-h'], 0, 'migrate SOURCE DIR'],
  [[], 2, 'Name a command'],
  [['toString'], 2, 'There is no command "toString"'],
  [['init', '--force', 'x'], 2, 'There is no option --force'],
  [['init'], 2, 'Write: portlet-hub init DIR'],
  [['migrate', 'a', 'b', 'c'], 2, 'Write: portlet-hub migrate SOURCE DIR'],
  [['init', '.'], 1, '. is not empty'],
  [['init', 'mine.txt'], 1, 'mine.txt is a file'],
  [['init', 'mine.txt/x'], 1, 'ENOTDIR'],
  [['dev'], 1, 'There is no src/app.ts'],
  [['build', 'mine.txt'], 1, 'The project lacks esbuild'],
  [['migrate', 'nothing', 'new'], 1, 'There is no folder or .war at nothing'],
  [['migrate', 'mine.txt', 'new'], 1, 'mine.txt is not a readable .war'],
  [['migrate', '.', 'new'], 1, 'has no portlet'],
])('%j ends with %i, and says "%s" with no stack', async (args, code, text) => {
  const folder = folderWith({ 'mine.txt': 'mine' })
  const result = await runCommand(folder, ...args)
  expect(result).toEqual({ code, output: expect.stringContaining(text) })
  expect([/^\s+at /m.test(result.output), readFileSync(join(folder, 'mine.txt'), 'utf8')]).toEqual([false, 'mine'])
})

#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { VERSION } from '../hub-client/support/version.js'
import { CommandError, UsageError } from './support/errors.js'

const HELP = `Usage: portlet-hub <command>

  init DIR             Write a new project into an empty or new folder
  dev [ENTRY]          Run the project, and update open pages when a file is saved
  build [ENTRY]        Write dist/server.js and the browser's files, for "node dist/server.js"
  migrate SOURCE DIR   Write a project from a folder of Java portlet projects, or from a .war

  -h, --help           Show this text
  -v, --version        Show the version

ENTRY is the module whose default export is your Hono app: by default src/app.ts or src/app.tsx.
"dev" and the built server listen on the variables PORT (3000) and HOST.
The exit code is 1 if a command fails, and 2 if its arguments are wrong.`

/** Each is loaded only when it runs. An argument in brackets may be left out. */
const COMMANDS: Record<string, { takes: string[]; run(...args: string[]): Promise<void> }> = {
  init: { takes: ['DIR'], run: async (folder) => (await import('./init/init.js')).init(folder) },
  dev: { takes: ['[ENTRY]'], run: async (entry) => (await import('./dev/dev.js')).dev(entry) },
  build: { takes: ['[ENTRY]'], run: async (entry) => (await import('./build/build.js')).build(entry) },
  migrate: {
    takes: ['SOURCE', 'DIR'],
    run: async (source, folder) => (await import('./migrate/migrate.js')).migrate(source, folder),
  },
}

async function main(): Promise<void> {
  const options = { help: { type: 'boolean', short: 'h' }, version: { type: 'boolean', short: 'v' } } as const
  const { values, positionals, tokens } = parseArgs({ options, strict: false, tokens: true })
  for (const token of tokens) {
    if (token.kind === 'option' && !Object.hasOwn(options, token.name))
      throw new UsageError(`There is no option ${token.rawName}.`)
  }
  const [name, ...args] = positionals
  if (values.version) return console.log(VERSION)
  if (values.help || name === 'help') return console.log(HELP)
  if (!name) throw new UsageError(`Name a command: ${Object.keys(COMMANDS).join(', ')}.`)
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (!command)
    throw new UsageError(`There is no command "${name}". The commands are ${Object.keys(COMMANDS).join(', ')}.`)
  const least = command.takes.filter((each) => !each.startsWith('[')).length
  if (args.length < least || args.length > command.takes.length || args.includes(''))
    throw new UsageError(`Write: portlet-hub ${name} ${command.takes.join(' ')}`)
  await command.run(...args)
}

main().catch((error) => {
  // An error of the system, such as EACCES, names its cause and its file. Any other is a bug, and its stack helps.
  const isPlain = error instanceof CommandError || typeof error?.syscall === 'string'
  console.error(`portlet-hub: ${isPlain ? error.message : (error?.stack ?? error)}`)
  if (error instanceof UsageError) console.error('See "portlet-hub --help".')
  process.exit(error instanceof UsageError ? 2 : 1)
})

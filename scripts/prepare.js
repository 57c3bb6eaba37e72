// Builds dist/ for `npm install`, `npm pack` and an install from a git URL.
import { execSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const BUILD = 'node --import tsx scripts/build.ts'
const SOURCES = [
  'hub-protocol',
  'hub-client',
  'hub-server',
  'hub-cli',
  'scripts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
]

// Flags such as --dry-run and --omit=dev are for the outer command, and so is the standard output.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(dry_run|json|omit|global|(local_)?prefix)$/i.test(name),
  ),
)
const run = (command, cwd) => execSync(command, { cwd, env, stdio: ['ignore', 2, 2] })

if (existsSync('node_modules/tsx') && !process.cwd().includes('node_modules')) run(BUILD)
else {
  // A fresh clone lacks the tools, and so does a package that Bun has fetched. Neither should be left with them.
  const copy = mkdtempSync(join(tmpdir(), 'portlet-hub-build-'))
  try {
    for (const name of SOURCES.filter(existsSync)) cpSync(name, join(copy, name), { recursive: true })
    run('npm install --include=dev --ignore-scripts --no-audit --no-fund', copy)
    run(BUILD, copy)
    cpSync(join(copy, 'dist'), 'dist', { recursive: true })
  } finally {
    rmSync(copy, { recursive: true, force: true })
  }
}

// Builds dist/ for `npm install`, `npm pack` and an install from a git URL. In a fresh clone it first installs what that takes.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'

// Flags such as --dry-run and --omit=dev are for the outer command, and so is the standard output.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(dry_run|json|omit|global|prefix)$/i.test(name)),
)
const run = (command) => execSync(command, { env, stdio: ['ignore', 2, 2] })

if (!existsSync('node_modules/tsx')) run('npm install --include=dev --ignore-scripts --no-audit --no-fund')
run('node --import tsx scripts/build.ts')

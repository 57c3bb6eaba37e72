import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'

it('replacing a portlet 200 times under load fails no request, and only the last version is held', async () => {
  const script = join(import.meta.dirname, 'churn.ts')
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', '--import', 'tsx', script], {
    timeout: 110_000,
  })
  expect(JSON.parse(stdout)).toEqual({ failures: [], destroyed: 200, held: [200], passingHeld: [] })
}, 120_000)

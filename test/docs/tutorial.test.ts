import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/assets.js'
import { extractExamples } from '../support/examples.js'

const { folder, load } = extractExamples('docs/tutorial.md')
const example = join(root, 'examples/help-desk')

test.each(readdirSync(example).filter((name) => /\.tsx?$/.test(name)))('shows %s as it is in the example', (name) => {
  expect(readFileSync(join(folder, name), 'utf8')).toBe(`// ${name}\n${readFileSync(join(example, name), 'utf8')}`)
})

test('its first step runs', async () => {
  const { default: app } = await load('first-app.tsx')
  expect(await (await app.request('/')).text()).toContain('<p>No tickets yet</p>')
})

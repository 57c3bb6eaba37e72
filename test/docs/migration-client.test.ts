// @vitest-environment happy-dom
import { openClientPage } from 'portlet-hub/testing'
import { expect, it, onTestFinished } from 'vitest'
import { extractExamples } from '../support/examples.js'
import { useTripwire } from '../support/tripwire.js'

const { load } = extractExamples('docs/migration.md')
useTripwire()

it("JSF's Ajax, as a partial action, changes the state and shows the partial response", async () => {
  const page = await openClientPage((await load('votes.ts')).votes)
  onTestFinished(page.close)
  await (await load('votes-client.js')).vote('tea')
  await page.hub.whenIdle()
  expect([document.querySelector('output')?.textContent, location.search]).toEqual([
    'You chose tea',
    '?votes.choice=tea',
  ])
})

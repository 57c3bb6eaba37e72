import { assertEmpty, writeFiles } from '../support/files.js'
import { createSkeleton, nextSteps } from './skeleton.js'

export function init(folder: string): void {
  assertEmpty(folder)
  writeFiles(folder, createSkeleton(folder, 'starter'))
  console.log(`Wrote a new project into ${folder}. ${nextSteps(folder)}`)
}

import { statSync } from 'node:fs'
import { createSkeleton, nextSteps } from '../init/skeleton.js'
import { CommandError } from '../support/errors.js'
import { assertEmpty, writeFiles } from '../support/files.js'
import { type Note, Reader } from './model.js'
import { notesOnPassedOver } from './passed-over.js'
import { planPages } from './plan-pages.js'
import { ProjectReader } from './read-projects.js'
import { openFolder } from './source/folder.js'
import type { Tree } from './source/tree.js'
import { openWar } from './source/war.js'
import { writeApp } from './write/app-files.js'
import { writeProject } from './write/portlet-files.js'
import { writeReport } from './write/report.js'

function openSource(source: string): Tree {
  const stat = statSync(source, { throwIfNoEntry: false })
  if (!stat?.isFile() && !stat?.isDirectory()) throw new CommandError(`There is no folder or .war at ${source}.`)
  return stat.isDirectory() ? openFolder(source) : openWar(source)
}

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`

/** A file's name or text must not be able to steer the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, ' ')

/** Nothing is written until all has been read. */
export function migrate(source: string, folder: string): void {
  assertEmpty(folder)
  const reader = new Reader(openSource(source))
  const projectReader = new ProjectReader(reader)
  const projects = projectReader.read()
  const { failures, paths } = projectReader
  for (const { root, cause } of failures) console.error(plain(`${root} couldn't be read, and is left out. ${cause}`))
  if (!projects.length && failures.length) throw new CommandError(`No project in ${source} could be read.`)
  if (!projects.length)
    throw new CommandError(
      `${source} has no portlet: no portlet.xml with one, and no @Component or @PortletConfiguration in Java source outside tests and build output.`,
    )

  const notes: Note[] = [...projectReader.unusedCommands(), ...notesOnPassedOver(paths, reader)]
  const pages = planPages(projects, reader, paths, notes)
  const skipped = [...reader.tree.skipped, ...reader.unreadable]
  for (const [file, subject] of skipped)
    notes.push({ file, subject, advice: "This wasn't read, so what it holds is missing." })
  const files = createSkeleton(folder, 'migrated')
  const written = new Map(projects.flatMap((project) => [...writeProject(project, files)]))
  writeApp(reader.tree.name, projects, pages, files)
  writeFiles(folder, files.set('MIGRATION.md', writeReport(projects, written, failures, notes)))
  const unread = skipped.length ? ` ${count(skipped.length, 'file')} couldn't be read.` : ''
  console.log(
    `Wrote ${count(written.size, 'portlet')} of ${count(projects.length, 'project')} into ${folder}.${unread} MIGRATION.md lists what is left to do.`,
  )
  console.log(nextSteps(folder))
}

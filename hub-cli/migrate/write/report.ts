import { addTo } from '../../../hub-server/support/collections.js'
import { type JavaPortlet, type JavaProject, type Note, placeText } from '../model.js'
import type { Failure } from '../read-projects.js'
import type { Written } from './portlet-files.js'

/** The source's text, which no Markdown can come out of. */
function literal(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim() || '(empty)'
  const fence = '`'.repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1)
  return fence.length > 1 ? `${fence} ${line} ${fence}` : fence + line + fence
}

/** Each advice stands once, above all its places. */
function listNotes(notes: Note[]): string[] {
  const byAdvice = new Map<string, string[]>()
  for (const note of notes)
    addTo(byAdvice, note.advice, `  - ${literal(placeText(note))}${note.subject ? `: ${literal(note.subject)}` : ''}`)
  return [...byAdvice].map(([advice, places]) => [`- ${advice}`, ...new Set(places)].join('\n'))
}

function listPortlet({ entry, handlers, roles, validator, place }: JavaPortlet, { file }: Written): string {
  const items = handlers.map(
    ({ kind, name, place }) => `- [ ] The ${kind} ${literal(name)}: ${literal(placeText(place))}`,
  )
  if (validator) items.push(`- [ ] The validator of preferences: ${literal(validator)}`)
  const guard = roles ? ` Only for the role ${roles.map(literal).join(' or ')}.` : ''
  return `### ${literal(entry.name)}\n\nFrom ${literal(placeText(place))}, now in [${file}](${file}).${guard}\n\n${items.join('\n')}`
}

const INTRODUCTION = `# What is left to do

The definitions, texts, pages and static files are carried over. No Java and no JSP is translated: each handler is a call of
\`todo\` that names the line to port. Paths are relative to the source.

1. Run \`npm install\` and \`npm run dev\`, and open the address. "Log in" lets you try any roles.
2. Port the handlers below. \`node_modules/portlet-hub/docs/migration.md\` gives the way here for each Java form.
3. Replace the trial login in \`src/users.ts\` with your own. Until then, \`npm start\` has no login, unless \`TRIAL_LOGIN=1\` is set.
4. Check who may see each page and portlet. What the old portal kept in its database, such as permissions, is not in the source.
   A role reference only names a role, and guards nothing.`

export function writeReport(
  projects: JavaProject[],
  written: Map<JavaPortlet, Written>,
  failures: Failure[],
  notes: Note[],
): string {
  const failed = failures.map(({ root, cause }) => `- ${literal(root)}: ${literal(cause)}`)
  const sections = [
    INTRODUCTION,
    failed.length
      ? `## Projects that couldn't be read\n\nMend each, and migrate again into a new folder.\n\n${failed.join('\n')}`
      : [],
    notes.length ? `## Pages and other files\n\n${listNotes(notes).join('\n')}` : [],
    ...projects.map((project) => [
      `## ${project.name}`,
      ...project.portlets.map((portlet) => listPortlet(portlet, written.get(portlet) as Written)),
      ...(project.notes.length ? [`### What works differently\n\n${listNotes(project.notes).join('\n')}`] : []),
    ]),
  ]
  return `${sections.flat().join('\n\n')}\n`
}

// What Java portlets do that has another way here, or that would fail with no error.
import type { JavaProject, Note, Reader } from '../model.js'
import { ATTRIBUTES, VIEW_FILE, withoutComments } from './views.js'

const JAVA = /\.java$|\.jsp[fx]?$/
const SCRIPTS = /\.(?:js|jsp[fx]?|xhtml|vm|ftl)$/
const LIBRARY = /\.min\.js$|jquery|bootstrap|\/(?:lib|libs|vendor|bower_components)\//i
const NAMESPACE = String.raw`(?:<[\w-]+:namespace\s*/?>|<%=\s*(?:\w+\.getNamespace\(\)|namespace)\s*%>|\$\{\s*(?:n|ns|namespace|\w+\.namespace)\s*\})`

const HABITS: readonly (readonly [files: RegExp, pattern: RegExp, advice: string])[] = [
  [
    JAVA,
    /\b[A-Z]\w*(?:LocalService(?:Util)?|ServiceUtil)\b/g,
    "Liferay's services don't exist here. Keep this data in tables of your own, and query them from the handler: see `src/database.ts`.",
  ],
  [
    JAVA,
    /\b(?:isUserInRole|hasPermission|isSignedIn|isOmniadmin|isCompanyAdmin|isGroupAdmin|hasUserRole|[A-Z]\w*Permission(?:Util)?\.(?:check|contains))\b/g,
    'This may be a guard. Keep it when you port the handler: `c.isUserInRole`, `c.user`, or the `roles` and `modeRoles` of the portlet.',
  ],
  [
    JAVA,
    /\b(?:ThemeDisplay|PortalUtil)\b/g,
    'Take the user and the language from `c.user` and `c.locale`, and make links to pages with `c.pageUrl`.',
  ],
  [
    JAVA,
    /\bSession(?:Errors|Messages)\b/g,
    'Show a message with `c.flash`, and the errors of a form with `c.bind` or `c.refuseForm`.',
  ],
  [
    SCRIPTS,
    /<aui:\w+|\bAUI(?=\s*[(.])/g,
    "AUI (AlloyUI) doesn't exist here. Make forms with `c.formFor`, and move scripts into a `client`.",
  ],
  [
    VIEW_FILE,
    /<(?:liferay-(?!portlet)[\w-]+|clay):(?!defineObjects)[\w-]+/g,
    "Write Liferay's tags as markup. `<liferay-ui:message>` is `c.message(key)`.",
  ],
  [
    SCRIPTS,
    /\bLiferay\.\w+/g,
    "Liferay's scripts don't exist here. For `Liferay.fire` and `Liferay.on`, use `dispatchClientEvent` and `addEventListener` in a `client`.",
  ],
  [
    SCRIPTS,
    /\bjQuery(?=\s*[(.])|\$(?=\(\s*(?:document|function|["'][#.]))/g,
    'The portal brings no jQuery. Add your own copy to `scripts` in `src/app.ts`.',
  ],
  [
    VIEW_FILE,
    new RegExp(String.raw`\bname\s*=\s*["']${NAMESPACE}\w*`, 'g'),
    'Take the namespace off this field: a field has its plain name here, or `c.parameters` does not find it. Keep `c.namespace` for ids.',
  ],
  [
    JAVA,
    /\b(?:EXCLUSIVE\b|exclusive(?=["']))/g,
    'The window state `exclusive` has no counterpart. Serve bare markup from a `resource`.',
  ],
  [
    /\.(?:xhtml|jsp[fx]?)$/,
    /\baction(?:Listener)?\s*=\s*["']#\{[^}]*\}/g,
    "JSF doesn't exist here. Add an `action` for this method, and a form that posts to it.",
  ],
  [JAVA, /\b(?:POP_UP|pop_up)\b/g, "Add `windowStates: ['pop_up']` to the portlet, and the window opens as a dialog."],
]

const ACTION_IN_LINK =
  'This link runs an action, which needs a POST here. Make it a form with a button: `<form method="post" action="…">`, with the URL from `c.actionUrl`.'
const ACTION_VARIABLE = new RegExp(
  String.raw`<[\w-]+:actionURL\b${ATTRIBUTES}?\bvar\s*=\s*["'](\w+)|(\w+)\s*=\s*\w+\.createActionURL`,
  'g',
)
const LINK = new RegExp(
  String.raw`(?:\bhref|<[\w-]+:icon(?:-delete)?\b${ATTRIBUTES}?\burl|\blocation)\s*=\s*["']?\s*(<[\w-]+:actionURL|(?:<%=|\$\{)\s*(\w+))`,
  'g',
)

function actionLinks(text: string): RegExpExecArray[] {
  const variables = new Set([...text.matchAll(ACTION_VARIABLE)].map(([, inTag, inJava]) => inTag ?? inJava))
  return variables.size || text.includes('actionURL')
    ? [...text.matchAll(LINK)].filter(([, , variable]) => !variable || variables.has(variable))
    : []
}

function habitsIn(file: string, reader: Reader): Note[] {
  const source = reader.source(file)
  // Service Builder's own output is not what has to be ported.
  if (/@generated\b/.test(source.text) || (file.endsWith('.js') && LIBRARY.test(file))) return []
  const text = withoutComments(source.text).replace(/^import .*/gm, (line) => ' '.repeat(line.length))
  const toNote = (advice: string, { 0: subject, index }: RegExpExecArray): Note => ({
    file,
    line: source.lineAt(index),
    advice,
    subject: subject.slice(0, 60),
  })
  return [
    ...HABITS.flatMap(([files, pattern, advice]) =>
      files.test(file) ? [...text.matchAll(pattern)].map((match) => toNote(advice, match)) : [],
    ),
    ...(VIEW_FILE.test(file)
      ? actionLinks(text).map((match) => ({ ...toNote(ACTION_IN_LINK, match), subject: match[2] }))
      : []),
  ]
}

export function addHabits(project: JavaProject, reader: Reader): void {
  for (const file of project.paths.filter((path) => JAVA.test(path) || SCRIPTS.test(path)))
    for (const note of reader.attempt(file, () => habitsIn(file, reader)) ?? []) project.notes.push(note)
}

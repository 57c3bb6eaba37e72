import type { Element } from './files/element.js'
import { quote, shorten } from './files/error.js'
import type { Note } from './types.js'
import { isBlank } from './values.js'

const UNUSED = 'No portlet in this file supports it, or a later definition replaces it.'
const NO_LIMIT = "Uploads always have a limit, so the portal's `limits.uploadBytes` applies."
const IN_MEMORY = 'Uploads are held in memory, not in temporary files.'
const LISTENER = 'There are no URL generation listeners. Wrap the calls that make URLs instead.'
const REMARK = 'It only documents the file.'

const explanations = new Map(
  Object.entries({
    'portlet-class': 'Java classes are not loaded. Give `definePortlet` the handlers, such as `render`.',
    'filter-class': "Java classes are not loaded. Add a function to the filter's entry, as `filter`.",
    'preferences-validator': 'Java classes are not loaded. Give `definePortlet` a `validatePreferences` function.',
    'value-type': 'A payload needs no Java type. Declare its TypeScript type in `PortletEvents`.',
    'resource-bundle': 'Pass its files in the option `bundles`, which gives the title and the `messages`.',
    'container-runtime-option': 'The options of Java containers have no counterpart.',
    'async-supported': 'Every handler may be async.',
    listener: LISTENER,
    'url-generation-listener': LISTENER,
    'user-attribute': "A user has only an id and roles. Look up the rest by `c.user.id` in the host's own data.",
    'security-constraint': 'The portal does not enforce HTTPS. Require it in the host application or its proxy.',
    'custom-portlet-mode': 'A mode needs no declaration beyond the `modes` of the portlets that support it.',
    'custom-window-state': 'A state needs no declaration beyond the `windowStates` of the portlets that support it.',
    'mime-type': 'Windows are always HTML. The modes and window states listed with this type apply to HTML too.',
    'event-definition': UNUSED,
    'public-render-parameter': UNUSED,
    filter: 'No <filter-mapping> applies it to a portlet, or a later filter of its name replaces it.',
    'max-file-size': NO_LIMIT,
    'max-request-size': NO_LIMIT,
    location: IN_MEMORY,
    'file-size-threshold': IN_MEMORY,
    description: REMARK,
    'display-name': REMARK,
  }),
)

/** What tells the element from others of its kind: its text, or that of the child that names it. */
function subject(element: Element): string {
  const naming = element.children.find(({ name }) => /name$|^identifier$|-(?:class|mode|state)$/.test(name))
  const text = element.text || naming?.text
  return `<${shorten(element.name)}>${text ? ` ${quote(text)}` : ''}`
}

function explain(element: Element, parent: Element, read: ReadonlySet<string>): string {
  const known = explanations.get(element.name)
  if (known) return known
  if (isBlank(element)) return 'It is empty, or holds only empty elements.'
  if (read.has(element.name)) return `Another <${element.name}> in this <${parent.name}> counts instead.`
  return `It is unknown inside <${parent.name}>. Check its spelling and its place.`
}

/** Reports every element that wasn't read, so that nothing can be dropped in silence. */
export function listIgnored(parent: Element, notes: Note[] = []): Note[] {
  if (parent.children.length > 0 && parent.text && parent.children.some((child) => child.used)) {
    parent.warn(`The text ${quote(parent.text)} stands between the elements of <${parent.name}>. Remove it.`)
  }
  const read = new Set(parent.children.filter((child) => child.used).map((child) => child.name))
  for (const child of parent.children) {
    if (child.used) listIgnored(child, notes)
    else notes.push(child.note(`${subject(child)} is ignored. ${explain(child, parent, read)}`))
  }
  return notes
}

// The handlers that JSPs and Java code name in their URLs, and the views that they lead to.
import type { Source } from '../../../hub-server/descriptor/files/source.js'
import type { Handler, JavaProject, Reader } from '../model.js'
import { below, parentOf, within } from '../source/tree.js'

export const VIEW_FILE: RegExp = /\.(?:jsp[fx]?|xhtml|vm|ftl|html)$/
/** A tag's attributes may hold scriptlets and other tags. */
export const ATTRIBUTES: string = `(?:<%(?:(?!%>)[^]){0,500}%>|"(?:<%(?:(?!%>)[^]){0,500}%>|<(?!%)|[^"<]){0,1000}"|'[^']{0,1000}'|[^<>"']){0,2000}`
const URL_TAG = new RegExp(String.raw`<[\w-]+:(action|resource)URL\b(${ATTRIBUTES})>`, 'g')
const PARAMETER_TAG = new RegExp(String.raw`<[\w-]+:param\b(${ATTRIBUTES})>`, 'g')
const SET_PARAMETER =
  /\.set(?:Render)?Parameter\(\s*(?:"([\w.]+)"|(?:\w+\.)?(ACTION_NAME))\s*,\s*"([^"\\]+)"\s*\)|\.setResourceID\(\s*"([^"\\]+)"/g
const VIEW_PARAMETER = /^(?:mvcPath|jspPage|mvcRenderCommandName)$/

/** Comments become blank, and every line keeps its number. */
export const withoutComments = (text: string): string =>
  text.replace(/<%--[\s\S]*?(?:--%>|$)|^[ \t]*(?:\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S])))/gm, (comment) =>
    comment.replace(/[^\n]/g, ' '),
  )

/** Gives nothing for a value that is worked out when the page runs, and an empty text for a missing one. */
export function attributeOf(attributes: string, name: string): string | undefined {
  const [, , value = ''] = new RegExp(String.raw`(?:^|\s)${name}\s*=\s*(["'])(.*?)\1`, 's').exec(attributes) ?? []
  if (!/<%|[$#]\{/.test(value)) return value
}

function byParameter(parameter: string | undefined, name: string | undefined): Omit<Handler, 'place'> | undefined {
  if (!parameter || !name) return
  if (VIEW_PARAMETER.test(parameter)) return { kind: 'view', name, parameter }
  if (/^(?:javax|jakarta)\.portlet\.action$|ACTION_NAME/.test(parameter)) return { kind: 'action', name }
}

export function handlersNamedIn(file: string, source: Source): Handler[] {
  const text = withoutComments(source.text)
  const at = ({ index }: RegExpExecArray, handler: Omit<Handler, 'place'> | undefined): Handler | [] =>
    handler ? { ...handler, place: { file, line: source.lineAt(index) } } : []
  return [
    ...[...text.matchAll(URL_TAG)].flatMap((match) => {
      const kind = match[1] as 'action' | 'resource'
      const name = attributeOf(match[2] ?? '', kind === 'action' ? 'name' : 'id')
      const children = match[2]?.endsWith('/')
        ? ''
        : text.slice(match.index, text.indexOf(`:${kind}URL>`, match.index + match[0].length))
      const isNamedInside = kind === 'action' && /portlet\.action|ACTION_NAME/.test(children)
      const isForAnother = /\sportletName\s*=/.test(match[0])
      const isUnknown = name === undefined || (!name && isNamedInside)
      return at(match, isUnknown || isForAnother ? undefined : { kind, name: name || 'default' })
    }),
    ...[...text.matchAll(PARAMETER_TAG)].flatMap((match) => {
      const attributes = match[1] ?? ''
      return at(
        match,
        byParameter(
          attributes.includes('ACTION_NAME') ? 'ACTION_NAME' : attributeOf(attributes, 'name'),
          attributeOf(attributes, 'value'),
        ),
      )
    }),
    ...[...text.matchAll(SET_PARAMETER)].flatMap((match) =>
      at(match, match[4] ? { kind: 'resource', name: match[4] } : byParameter(match[1] ?? match[2], match[3])),
    ),
  ]
}

/** One project's JSPs and other templates. */
export class Views {
  /** By their paths below the web root. */
  readonly #files = new Map<string, string>()
  readonly #paths = new Map<string, string>()
  readonly #reader: Reader

  constructor({ paths, webRoots, root }: JavaProject, reader: Reader) {
    this.#reader = reader
    for (const file of paths.filter((path) => VIEW_FILE.test(path))) {
      const path = [...webRoots, root].map((folder) => below(folder, file)).find(Boolean) as string
      this.#files.set(path, file)
      this.#paths.set(file, path)
    }
  }

  get all(): string[] {
    return [...this.#paths.keys()]
  }

  /** `name` is a path from the web root or from the file `from`, or the end of a path, as Spring's view names are. */
  find(name: string, from?: string): string | undefined {
    const path = name.replace(/^\/+|\?.*/g, '')
    const beside = new URL(
      within(parentOf(this.#paths.get(from ?? '') ?? ''), encodeURI(path.toWellFormed())),
      'file:///',
    ).pathname.slice(1)
    const exact = (name.startsWith('/') ? undefined : this.#files.get(beside)) ?? this.#files.get(path)
    if (exact || !path) return exact
    for (const [each, file] of this.#files)
      if ([each, each.replace(VIEW_FILE, '')].some((stem) => `/${stem}`.endsWith(`/${path}`))) return file
  }

  /** The views that a text names by their files, or that Java code returns by their names. */
  namedIn(text: string, from: string): string[] {
    const names = [
      ...text.matchAll(/["']([\w./-]+\.(?:jsp[fx]?|xhtml|vm|ftl))["'?]|(?:return|ModelAndView\()\s*"([\w/-]+)"/g),
    ]
    return names.flatMap(([, path, name]) => this.find(path ?? name ?? '', from) ?? [])
  }

  /** These files, and all views that they lead to. */
  reachedFrom(files: string[]): string[] {
    const reached = new Set(files)
    for (const file of reached)
      for (const each of this.namedIn(this.#reader.attempt(file, () => this.#reader.source(file).text) ?? '', file))
        reached.add(each)
    return [...reached]
  }
}

// Decides which handlers each portlet has, and which line to port for each.
import type { JavaClass } from '../java/classes.js'
import type { JavaIndex } from '../java/java-index.js'
import type { Handler, JavaPortlet, JavaProject, Place, Reader } from '../model.js'
import type { Component } from '../portlets/components.js'
import { addMode } from '../portlets/liferay.js'
import { parentOf } from '../source/tree.js'
import { handlersOfCommand } from './commands.js'
import { settleGuards } from './guards.js'
import { handlersOfClass, type MethodHandler } from './methods.js'
import { isController, readContext, type SpringContext } from './spring.js'
import { handlersNamedIn, Views } from './views.js'

export interface Code {
  reader: Reader
  java: JavaIndex
  /** Those of the project that have to do with portlets. */
  classes: JavaClass[]
  /** Those in modules with no portlet, which a portlet's Spring context may name. */
  sharedControllers: JavaClass[]
  /** The components that name a portlet, in whichever project they are. */
  commandsFor(portlet: JavaPortlet): Component[]
}

/** An init parameter such as `view-template`, `edit-jsp`, `ViewPage` or `javax.portlet.faces.defaultViewId.help`. */
function templateOf({ entry }: JavaPortlet, mode: string): string | undefined {
  const key = mode.replace(/[^a-z0-9]/g, '')
  const found = Object.entries(entry.initParameters ?? {}).find(([name]) => {
    const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '')
    return (
      plain.replace(/(?:template|jsp|page|action|url|uri|view)$/, '') === key ||
      plain.endsWith(`defaultviewid${key}`) ||
      plain === key
    )
  })
  return found?.[1]
}

/** The first of each kind, name and conditions counts, with the guards of all. */
function distinct<T extends Handler>(handlers: T[]): T[] {
  const byKey = new Map<string, T>()
  for (const handler of handlers) {
    const key = JSON.stringify([
      handler.kind,
      handler.name,
      handler.parameter,
      handler.mode ?? 'view',
      handler.conditions ?? [],
    ])
    const first = byKey.get(key)
    byKey.set(key, first ? { ...first, roles: first.roles ?? handler.roles } : handler)
  }
  return [...byKey.values()]
}

class HandlerFinder {
  readonly #project: JavaProject
  readonly #code: Code
  readonly #views: Views
  readonly #inClasses: Map<JavaClass, MethodHandler[]>
  /** The files that some portlet uses. */
  readonly used = new Set<string>()

  constructor(project: JavaProject, code: Code) {
    this.#project = project
    this.#code = code
    this.#views = new Views(project, code.reader)
    this.#inClasses = new Map(code.classes.map((owner) => [owner, handlersOfClass(owner, code.java)]))
  }

  find(portlet: JavaPortlet): Handler[] {
    const { java, commandsFor } = this.#code
    const commands = commandsFor(portlet)
    const own = java.lineageOf(portlet.className ? java.find(portlet.className, portlet.place.file) : undefined)
    const spring = this.#springContextOf(portlet, own)
    const classes = [...own, ...(spring?.controllers ?? [])]
    const names = (handler: MethodHandler): boolean =>
      !!handler.portletNames?.some((name) => name === '*' || name === portlet.entry.name)
    const inJava: MethodHandler[] = [
      ...classes
        .flatMap((owner) => this.#inClasses.get(owner) ?? handlersOfClass(owner, java))
        .filter((each) => !each.portletNames),
      ...[...this.#inClasses.values()].flat().filter(names),
      ...commands.flatMap((command) => handlersOfCommand(command, java)),
      ...(spring?.handlers ?? []),
    ]
    // Only these make a mode. A method such as `doEdit` is dead unless its mode is declared.
    for (const { kind, name, portletNames } of inJava)
      if (kind === 'mode' && (portletNames?.length || (name === 'config' && commands.length))) addMode(portlet, name)
    const templates = portlet.entry.modes.flatMap((mode) => this.#templateOf(portlet, mode) ?? [])
    const starts = [
      ...templates,
      ...inJava,
      ...[...classes, ...commands.map(({ owner }) => owner)].map((place) => ({ place })),
    ].map(({ place }) => place.file)
    // A link to an action that Java guards in some mode must not add an open one.
    const isNew = ({ kind, name }: Handler): boolean =>
      kind === 'view' || !inJava.some((each) => each.kind === kind && each.name === name)
    const inViews = this.#filesOf(starts, templates)
      .flatMap((file) => this.namedIn(file))
      .filter(isNew)
    const fallbacks = [
      ...portlet.entry.modes
        .map((name): Handler => ({ kind: 'mode', name, place: this.#fallbackOf(portlet, name, classes) }))
        .filter(isNew),
      ...portlet.processedEvents.map(
        (name): Handler => ({
          kind: 'event',
          name,
          place: inJava.find(({ kind }) => kind === 'event')?.place ?? portlet.place,
        }),
      ),
    ]
    const isOffered = ({ kind, name, mode = 'view' }: Handler): boolean =>
      portlet.entry.modes.includes(kind === 'mode' ? name : mode)
    return distinct([...templates, ...this.#withEvents(portlet, inJava), ...inViews, ...fallbacks]).filter(isOffered)
  }

  namedIn(file: string): Handler[] {
    const { reader } = this.#code
    const handlers = reader.attempt(file, () => handlersNamedIn(file, reader.source(file))) ?? []
    return handlers.map((handler) => {
      const view = handler.kind === 'view' && /\.\w+$/.test(handler.name) && this.#views.find(handler.name)
      return view ? { ...handler, place: { file: view } } : handler
    })
  }

  /** The handlers in files that no portlet leads to. */
  strays(): Handler[] {
    const inClasses = [...this.#inClasses].flatMap(([owner, handlers]) => (this.used.has(owner.file) ? [] : handlers))
    return [
      ...inClasses,
      ...this.#views.all.filter((file) => !this.used.has(file)).flatMap((file) => this.namedIn(file)),
    ]
  }

  #springContextOf(portlet: JavaPortlet, own: JavaClass[]): SpringContext | undefined {
    const { classes, sharedControllers, reader } = this.#code
    const isSpring =
      /Dispatcher|spring/i.test(`${portlet.className} ${own.at(-1)?.superclass}`) ||
      !!portlet.entry.initParameters?.contextConfigLocation
    if (!isSpring) return
    const context = readContext(portlet, this.#project, [...classes, ...sharedControllers], reader)
    if (!context.controllers.length && this.#project.portlets.length === 1)
      context.controllers = classes.filter(isController)
    if (context.roles.length) portlet.roles ??= context.roles
    if (!context.controllers.length && !context.handlers.length)
      this.#project.notes.push({
        ...portlet.place,
        subject: portlet.entry.name,
        advice: 'No controller of this Spring portlet was found. Add its handlers, and its guards, yourself.',
      })
    return context
  }

  #templateOf(portlet: JavaPortlet, mode: string): Handler | undefined {
    const name = templateOf(portlet, mode)
    const file = name && this.#views.find(name)
    if (file) return { kind: 'mode', name: mode, place: { file } }
  }

  /** A project's only portlet has all its views. One of several has those that it leads to, and their neighbours. */
  #filesOf(starts: string[], templates: Handler[]): string[] {
    const { portlets } = this.#project
    const folders = templates.map(({ place }) => parentOf(place.file))
    const isOwnFolder = (folder: string): boolean =>
      folders.includes(folder) &&
      portlets.filter((other) => parentOf(this.#templateOf(other, 'view')?.place.file ?? '') === folder).length < 2
    const ownFolders = [...new Set(folders)].filter(isOwnFolder)
    const files = this.#views.reachedFrom([
      ...starts,
      ...this.#views.all.filter((file) => portlets.length === 1 || ownFolders.includes(parentOf(file))),
    ])
    for (const file of files) this.used.add(file)
    return files
  }

  #fallbackOf(portlet: JavaPortlet, mode: string, [own]: JavaClass[]): Place {
    const names = mode === 'config' ? ['configuration', 'config'] : [mode]
    const file =
      this.#project.portlets.length === 1 ? names.map((name) => this.#views.find(name)).find(Boolean) : undefined
    if (mode === 'config' && !file && portlet.configuration) {
      const found = this.#code.java.find(portlet.configuration.className, portlet.place.file)
      return found ? { file: found.file, line: found.line } : portlet.configuration
    }
    return file ? { file } : own ? { file: own.file, line: own.line } : portlet.place
  }

  /** Gives each event its local name. `processEvent` stands for the declared ones, and not for all. */
  #withEvents(portlet: JavaPortlet, handlers: MethodHandler[]): Handler[] {
    return handlers.flatMap(({ portletNames: _, sharedName = '', ...handler }) => {
      if (handler.kind !== 'event') return handler
      if (handler.name === '*') return []
      const known = Object.entries(portlet.entry.eventNames ?? {})
      const [local] =
        known.find(([, shared]) => [shared].flat().includes(sharedName)) ??
        known.find(([name]) => name === handler.name) ??
        []
      if (!local && sharedName !== handler.name)
        portlet.entry = { ...portlet.entry, eventNames: { ...portlet.entry.eventNames, [handler.name]: sharedName } }
      return { ...handler, name: local ?? handler.name }
    })
  }
}

export function addHandlers(project: JavaProject, code: Code): void {
  const finder = new HandlerFinder(project, code)
  for (const portlet of project.portlets) {
    portlet.handlers = finder.find(portlet)
    settleGuards(project, portlet)
  }
  const known = new Set(project.portlets.flatMap(({ handlers }) => handlers.map(({ kind, name }) => `${kind} ${name}`)))
  for (const { kind, name, place } of distinct(finder.strays())) {
    if (!known.has(`${kind} ${name}`))
      project.notes.push({
        ...place,
        subject: `${kind} ${name}`,
        advice: 'No portlet leads to this handler. If it is in use, add it to the one that it belongs to.',
      })
  }
}

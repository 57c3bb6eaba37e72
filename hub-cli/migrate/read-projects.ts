import { validatePortlet } from '../../hub-server/definitions/checks/portlet.js'
import { readXml } from '../../hub-server/descriptor/files/xml.js'
import { numbering, slug } from '../../hub-server/descriptor/names.js'
import { addTo } from '../../hub-server/support/collections.js'
import { addHabits } from './handlers/habits.js'
import { addHandlers } from './handlers/handlers.js'
import { isController } from './handlers/spring.js'
import type { JavaClass } from './java/classes.js'
import { JavaIndex } from './java/java-index.js'
import type { JavaPortlet, JavaProject, Note, Reader } from './model.js'
import { type Component, isPortlet, readComponent, toDescriptor } from './portlets/components.js'
import { configurationsOf, namesInBeanMethods } from './portlets/configurations.js'
import { addDescriptor, placeholdersOf, readFilled } from './portlets/descriptor.js'
import {
  applyDisplay,
  applyLiferayPortlets,
  applyPermissions,
  applySettings,
  guardAsControlPanel,
  portletNamed,
} from './portlets/liferay.js'
import { addStaticFiles } from './portlets/static-files.js'
import { addTexts } from './portlets/texts.js'
import { leaf, wrap } from './portlets/xml.js'
import { Layout } from './source/layout.js'
import { ancestorsOf, baseOf } from './source/tree.js'

/** Only such files are parsed. */
const ABOUT_PORTLETS =
  /@(?:[\w.]+\.)?(?:Portlet(?:Configuration|Application)|(?:Render|Action|Event|ServeResource)M(?:ethod|apping)|ResourceMapping|Controller)|@(?:[\w.]+\.)?Component\b[\s\S]*?(?:[pP]ortlet|PanelApp)/
const WEB_ROOT = /^(.*?)(?:(?:^|\/)WEB-INF\/|(?<=(?:^|\/)(?:src\/main\/webapp|META-INF\/resources))\/)/

export interface Failure {
  /** The project's folder. */
  root: string
  cause: string
}

const isDescriptor = (path: string): boolean => baseOf(path) === 'portlet.xml'

/** Finds the projects of a source, and reads each. One that fails doesn't stop the others. */
export class ProjectReader {
  readonly failures: Failure[] = []
  readonly paths: string[]
  readonly #reader: Reader
  readonly #layout: Layout
  readonly #java: JavaIndex
  readonly #pathSet: Set<string>
  readonly #classes = new Map<string, JavaClass[]>()
  /** By the name of their portlet, and by that after their project's root. */
  readonly #commands = new Map<string, Component[]>()
  readonly #usedCommands = new Set<Component>()
  #sharedControllers: JavaClass[] = []

  constructor(reader: Reader) {
    this.#reader = reader
    this.#layout = new Layout(reader.tree.paths)
    this.paths = reader.tree.paths.filter(
      (path) => !this.#layout.isTest(path) && !path.includes('/archetype-resources/'),
    )
    this.#pathSet = new Set(this.paths)
    this.#java = new JavaIndex(reader, this.paths)
  }

  read(): JavaProject[] {
    const numbered = numbering('--')
    const declared = this.#findProjects().filter((project) => this.#attempt(project, () => this.#declare(project)))
    const projects = declared.filter(({ portlets }) => portlets.length)
    this.#sharedControllers = declared
      .flatMap(({ root, portlets }) => (portlets.length ? [] : (this.#classes.get(root) ?? [])))
      .filter(isController)
    const counts = new Map<string, JavaPortlet[]>()
    for (const portlet of projects.flatMap(({ portlets }) => portlets)) addTo(counts, portlet.entry.name, portlet)
    for (const project of projects)
      project.name = numbered(slug(baseOf(project.root) || this.#reader.tree.name).slice(0, 80))
    return projects.filter((project) =>
      this.#attempt(project, () => this.#complete(project, (name) => counts.get(name)?.length === 1)),
    )
  }

  /** Call it after `read`. */
  unusedCommands(): Note[] {
    return [...new Set([...this.#commands.values()].flat())]
      .filter((command) => !this.#usedCommands.has(command))
      .map(({ owner: { file, line }, properties }) => ({
        file,
        line,
        subject: properties.get('name')?.join(', '),
        advice: "This component belongs to a portlet that is not in the source, such as one of Liferay's own.",
      }))
  }

  #attempt({ root }: JavaProject, step: () => void): boolean {
    try {
      step()
      return true
    } catch (error) {
      this.failures.push({ root: root || this.#reader.tree.name, cause: (error as Error).message })
      return false
    }
  }

  #findProjects(): JavaProject[] {
    const reader = this.#reader
    const byRoot = new Map<string, string[]>()
    for (const path of this.paths) {
      const isRelevant =
        path.endsWith('.java') && ABOUT_PORTLETS.test(reader.attempt(path, () => reader.source(path).text) ?? '')
      if (isRelevant || isDescriptor(path)) byRoot.set(this.#layout.rootOf(path), [])
      for (const owner of isRelevant ? this.#java.classesIn(path) : [])
        addTo(this.#classes, this.#layout.rootOf(path), owner)
    }
    for (const path of this.paths)
      byRoot.get(ancestorsOf(path).find((folder) => byRoot.has(folder)) as string)?.push(path)
    return [...byRoot].map(([root, paths]) => {
      const webRoots = paths
        .flatMap((path) => WEB_ROOT.exec(path)?.[1] ?? [])
        .filter((folder) => folder.length >= root.length)
      return {
        name: '',
        root,
        paths,
        webRoots: [...new Set(webRoots)],
        portlets: [],
        filters: [],
        staticFiles: new Map(),
        isLiferay: false,
        notes: [],
      }
    })
  }

  #declare(project: JavaProject): void {
    const reader = this.#reader
    const placeholders = placeholdersOf(project, reader, this.#pathSet)
    const named = (pattern: RegExp): string[] => project.paths.filter((path) => pattern.test(path))
    for (const file of project.paths.filter(isDescriptor))
      reader.require(file, (bytes) => addDescriptor(project, bytes, placeholders, { file }))
    this.#declareInJava(project, placeholders)
    // These two hold guards, so a project can't do without them.
    for (const file of named(/(?:^|\/)liferay-portlet\.xml$/))
      applyLiferayPortlets(
        project,
        reader.require(file, (bytes) => readFilled(bytes, placeholders)),
        file,
      )
    for (const file of named(/\/resource-actions\/[^/]+\.xml$/))
      applyPermissions(project, reader.require(file, readXml))
    for (const file of named(/(?:^|\/)liferay-display\.xml$/))
      reader.attempt(file, () => applyDisplay(project, readFilled(reader.tree.read(file), placeholders)))
  }

  #declareInJava(project: JavaProject, placeholders: Map<string, string>): void {
    const classes = this.#classes.get(project.root) ?? []
    const add = (xml: string, { file, line }: JavaClass): JavaPortlet[] =>
      this.#reader.require(file, () => addDescriptor(project, xml, placeholders, { file, line }))
    for (const owner of classes) {
      const place = { file: owner.file, line: owner.line }
      for (const xml of configurationsOf(owner, classes, this.#java)) add(xml, owner)
      const component = readComponent(owner, project, this.#java, this.#reader)
      if (!component) continue
      if (component.hasUnknown)
        project.notes.push({
          ...place,
          advice:
            "A property of this component is a constant that isn't in the source, and is left out. It may be the portlet's name.",
        })
      const settings = [...component.properties].flatMap(([name, values]) =>
        values.map((value) => ({ name, value, place })),
      )
      if (!isPortlet(component)) this.#addCommand(project, component)
      else
        for (const portlet of add(toDescriptor(component, project, this.#reader), owner))
          applySettings(project, portlet, settings)
    }
    for (const owner of classes) {
      for (const name of namesInBeanMethods(owner, this.#java))
        if (!portletNamed(project, name)) add(wrap('portlet-app', wrap('portlet', leaf('portlet-name', name))), owner)
    }
  }

  /** A `PanelApp` names its portlet in a method. */
  #addCommand({ root }: JavaProject, component: Component): void {
    const { owner, properties } = component
    const [, literal, constant = ''] =
      /return\s+(?:"([^"]*)"|([\w.]+))/.exec(owner.methods.find(({ name }) => name === 'getPortletId')?.body ?? '') ??
      []
    const names = properties.get('name') ?? [literal ?? this.#java.textOf({ name: constant }, owner)]
    for (const name of names)
      for (const key of name ? [name, `${root}\n${name}`] : []) addTo(this.#commands, key, component)
  }

  #complete(project: JavaProject, isUnique: (name: string) => boolean): void {
    const reader = this.#reader
    const commandsFor = ({ entry: { name } }: JavaPortlet): Component[] =>
      this.#commands.get(isUnique(name) ? name : `${project.root}\n${name}`) ?? []
    for (const portlet of project.portlets) {
      for (const command of commandsFor(portlet)) {
        this.#usedCommands.add(command)
        if (command.services.includes('PanelApp'))
          guardAsControlPanel(portlet, command.properties.get('panel.category.key')?.[0] ?? '')
      }
    }
    addTexts(project, reader)
    addStaticFiles(project, reader)
    addHandlers(project, {
      reader,
      java: this.#java,
      classes: this.#classes.get(project.root) ?? [],
      sharedControllers: this.#sharedControllers,
      commandsFor,
    })
    addHabits(project, reader)
    for (const { entry, place } of project.portlets) {
      validatePortlet({ ...entry, render: () => '' }, place.file, (mistake) => {
        throw new Error(`${place.file}: ${mistake}`)
      })
    }
  }
}

import type { LocalizedText } from '../../hub-server/definitions/values.js'
import { numbering } from '../../hub-server/descriptor/names.js'
import { readPlutoPages } from '../../hub-server/descriptor/read-pluto-pages.js'
import { addTo } from '../../hub-server/support/collections.js'
import type { JavaPortlet, JavaProject, Note, Reader } from './model.js'
import { baseOf } from './source/tree.js'

export interface PlannedPage {
  path: string
  title: LocalizedText
  home?: boolean
  /** By window id. */
  windows: Map<string, JavaPortlet>
}

/** The generated project has these itself. */
const TAKEN_PATHS = ['/login', '/static']
const TAKEN_IDS = ['trialAccount', 'pageEditor']

function toWindows(portlets: JavaPortlet[]): PlannedPage['windows'] {
  const numbered = numbering('__')
  for (const id of TAKEN_IDS) numbered(id)
  const idOf = (name: string): string => name.replace(/[^A-Za-z0-9]+/g, '_').replace(/^(?![A-Za-z])_?/, 'window_')
  return new Map(portlets.map((portlet) => [numbered(idOf(portlet.entry.name)), portlet]))
}

function plutoPagesIn(file: string, reader: Reader, projects: JavaProject[], notes: Note[]): PlannedPage[] {
  const byName = new Map<string, [JavaProject, JavaPortlet][]>()
  for (const project of projects)
    for (const portlet of project.portlets) addTo(byName, portlet.entry.name, [project, portlet])
  /** A context is the name of a `.war`, which starts as that of its project does. */
  function find(reference: string): JavaPortlet | undefined {
    const candidates = byName.get(baseOf(reference)) ?? byName.get(reference.replace(/^[^/]*\//, '')) ?? []
    const found =
      candidates.find(([{ name }]) => reference.toLowerCase().startsWith(name)) ??
      candidates.find(([{ paths }]) => paths.includes(file)) ??
      candidates[0]
    if (!found)
      notes.push({ file, subject: reference, advice: 'This portlet is not in the source, so its window is left out.' })
    return found?.[1]
  }
  const onNote = ({ line, message }: { line: number; message: string }): unknown =>
    notes.push({ file, line, subject: message, advice: 'This comes with Pluto.' })
  const pages = reader.attempt(file, () => readPlutoPages(reader.tree.read(file), { onNote })) ?? []
  return pages.map(({ path, title = path, home, windows }) => {
    const portlets = Object.values(windows).flatMap((reference) => find(reference as string) ?? [])
    return { path, title, home, windows: toWindows(portlets) }
  })
}

/** Pluto's pages, and then one for each project with the portlets that those leave out, so that they can still talk to each other. */
export function planPages(projects: JavaProject[], reader: Reader, paths: string[], notes: Note[]): PlannedPage[] {
  const configs = paths.filter((path) => baseOf(path) === 'pluto-portal-driver-config.xml')
  const pages = configs
    .flatMap((file) => plutoPagesIn(file, reader, projects, notes))
    .filter(({ windows }) => windows.size)
  const placed = new Set(pages.flatMap(({ windows }) => [...windows.values()]))
  const isAlone = !pages.length && projects.length === 1
  for (const { name, root, portlets } of projects) {
    const left = portlets.filter((portlet) => !placed.has(portlet))
    if (left.length)
      pages.push({
        path: isAlone ? '/' : `/${name}`,
        title: baseOf(root) || reader.tree.name,
        windows: toWindows(left),
      })
  }
  const taken = new Set(TAKEN_PATHS)
  const home = pages.find((page) => page.home)
  return pages.map((page) => {
    let { path } = page
    for (let number = 2; taken.has(path); number++) path = `${page.path}--${number}`
    taken.add(path)
    return { ...page, path, home: page === home }
  })
}

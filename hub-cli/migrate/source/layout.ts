// Which folder is a project, and which files are tests, by the conventions of Maven, Gradle, Eclipse and Liferay's SDK.
import { ancestorsOf, baseOf, parentOf } from './tree.js'

const BUILD_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts', 'build.xml', 'bnd.bnd']
const WEB_ROOT = /^(?:docroot|WebContent|WebRoot|webapp|web|war|html|public_html)$/i
const TEST = /^(?:tests?|it|test[A-Z-]\w*|integration-?[tT]ests?)$/

export class Layout {
  /** The folders that have a build file. */
  readonly #modules: Set<string>

  constructor(paths: readonly string[]) {
    this.#modules = new Set(paths.filter((path) => BUILD_FILES.includes(baseOf(path))).map(parentOf))
  }

  /** A Java package may be named `test`, and so may a project, or a folder of projects. */
  isTest(path: string): boolean {
    const segments = path.split('/')
    const at = segments.findIndex((segment) => TEST.test(segment))
    if (at < 0) return false
    const [before, after] = [segments.slice(0, at), segments.slice(at + 1)]
    if (before.at(-1) === 'src')
      return /^(?:java|resources|webapp|groovy|kotlin|WEB-INF)$/.test(after[0] ?? '') || segments[at] === 'it'
    if (before.some((segment) => /^(?:src|java|resources|WEB-INF)$/.test(segment) || WEB_ROOT.test(segment)))
      return false
    const folder = segments.slice(0, at + 1).join('/')
    const isProject = ancestorsOf(path).some((each) => each.length >= folder.length && this.#modules.has(each))
    return !isProject && !/^src\/main\//.test(after.join('/')) && !WEB_ROOT.test(after[0] ?? '')
  }

  /** The folder of the project that a descriptor or a Java file belongs to. */
  rootOf(path: string): string {
    const folder = `/${parentOf(path)}/`
    const [, inMaven] = /^(.*)\/src\/main\//.exec(folder) ?? []
    if (inMaven !== undefined) return inMaven.slice(1)
    const [, webRoot] = /^(.*?)\/WEB-INF\//.exec(folder) ?? []
    if (webRoot !== undefined) {
      const root = webRoot.slice(1)
      return !this.#modules.has(root) && WEB_ROOT.test(baseOf(root)) ? parentOf(root).replace(/(?:^|\/)src$/, '') : root
    }
    const [, withSources] = /^(.*)\/(?:src|JavaSource)\//.exec(folder) ?? []
    return withSources?.slice(1) ?? ancestorsOf(path).find((each) => this.#modules.has(each)) ?? ''
  }
}

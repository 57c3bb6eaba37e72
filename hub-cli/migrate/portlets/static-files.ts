import { readXml } from '../../../hub-server/descriptor/xml.js'
import type { JavaProject, Reader } from '../model.js'
import { below, within } from '../source/tree.js'

/** The files become public, so any other type stays behind: a `.json`, `.xml` or `.html` may be a setting or a template. */
const ALLOWED = /\.(?:css|m?js|png|jpe?g|gif|svg|ico|webp|avif|bmp|woff2?|ttf|otf|eot|mp3|mp4|webm|ogg|pdf)$/i
const PRIVATE = /(?:^|\/)(?:WEB-INF|META-INF)[ .]*\//i
const SASS = /\.s[ac]ss$|\.less$/

/** The test for the paths that `web.xml` keeps from visitors. */
function readGuards(project: JavaProject, reader: Reader, webRoot: string): (path: string) => boolean {
  const file = within(webRoot, 'WEB-INF/web.xml')
  if (!project.paths.includes(file)) return () => false
  const root = reader.attempt(file, () => readXml(reader.tree.read(file)))
  if (!root) return () => /<auth-constraint/.test(reader.source(file).text)
  const constraints = root.all('security-constraint').filter((each) => each.first('auth-constraint'))
  const patterns = constraints
    .flatMap((each) => each.all('web-resource-collection'))
    .flatMap((each) => each.all('url-pattern'))
  for (const { line, text } of patterns)
    project.notes.push({
      file,
      line,
      subject: text,
      advice:
        'These paths need a login, so their files are not carried over. Serve them from a `resource` of a portlet with `roles`.',
    })
  const matches = (pattern: string, path: string): boolean =>
    pattern.startsWith('*.')
      ? path.endsWith(pattern.slice(1))
      : pattern.endsWith('*')
        ? path.startsWith(pattern.slice(0, -1))
        : pattern === '/' || path === pattern
  return (path) => patterns.some(({ text }) => matches(text, `/${path}`))
}

/** Also leaves each portlet with the styles and scripts that it can have. */
export function addStaticFiles(project: JavaProject, reader: Reader): void {
  const found = new Set<string>()
  for (const webRoot of project.webRoots) {
    const isGuarded = readGuards(project, reader, webRoot)
    for (const file of project.paths) {
      const path = below(webRoot, file)
      if (path === undefined) continue
      found.add(path)
      // Where the web root is the project's own folder, its sources are in there too.
      const isSource = webRoot === project.root && /^src\//.test(path)
      if (
        !ALLOWED.test(path) ||
        PRIVATE.test(path) ||
        /(?:^|\/)WEB-INF\//i.test(file) ||
        isSource ||
        isGuarded(path) ||
        /[\\:]/.test(path)
      )
        continue
      const content = reader.attempt(file, () => reader.tree.read(file))
      if (content && !project.staticFiles.has(path)) project.staticFiles.set(path, content)
    }
  }
  for (const portlet of project.portlets) {
    portlet.assets = portlet.assets.flatMap((asset) => {
      if (/^(?:https?:)?\/\//.test(asset.path)) return asset
      const path = asset.path.replace(/^\.?\/+|[?#].*/g, '')
      const content = project.staticFiles.get(path)
      if (content && new TextDecoder().decode(content).trim()) return { ...asset, path }
      const isSass = SASS.test(path) || found.has(path.replace(/\.css$/, '.scss'))
      const advice = content
        ? 'This file is empty, so the portlet does not load it.'
        : isSass
          ? 'Compile this stylesheet to CSS, and load it in `head`.'
          : found.has(path)
            ? 'This file may not become public. Move it into `public/` if it should, and load it in `head`.'
            : 'This file is missing, so the portlet does not load it.'
      project.notes.push({ ...asset.place, subject: asset.path, advice })
      return []
    })
  }
}

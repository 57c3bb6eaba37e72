import type { JavaProject, Reader } from '../model.js'
import { below } from '../source/tree.js'
import { readGuards } from './web-guards.js'

/** The files become public, so any other type stays behind: a `.json`, `.xml` or `.html` may be a setting or a template. */
const ALLOWED = /\.(?:css|m?js|png|jpe?g|gif|svg|ico|webp|avif|bmp|woff2?|ttf|otf|eot|mp3|mp4|webm|ogg|pdf)$/i
const PRIVATE = /(?:^|\/)(?:WEB-INF|META-INF)[ .]*\//i
const SASS = /\.s[ac]ss$|\.less$/
const SASS_SYNTAX = /^[ \t]*(?:@import\s+["'](?:compass|mixins)|@(?:include|mixin|extend)\b|\$[\w-]+\s*:)/m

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
      const text = new TextDecoder().decode(content).trim()
      if (asset.kind === 'stylesheet' && SASS_SYNTAX.test(text))
        project.notes.push({
          ...asset.place,
          subject: asset.path,
          advice: 'This stylesheet holds Sass, which Liferay compiled. Compile it to CSS.',
        })
      if (text) return { ...asset, path }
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

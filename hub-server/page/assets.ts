import { hubScript, themeStyles } from 'virtual:assets'
import { fingerprint } from '../support/text.js'

export interface Asset {
  /** Holds a fingerprint of the content, so that browsers may keep the file for good. */
  name: string
  type: string
  content: string
}

const toAsset = (extension: string, type: string, content: string): Asset => ({
  name: `portlet-hub.${fingerprint(content)}.${extension}`,
  type: `${type}; charset=utf-8`,
  content: extension === 'js' ? `${content}\n//# sourceMappingURL=portlet-hub.js.map\n` : content,
})

export const assets: { js: Asset; css: Asset } = {
  js: toAsset('js', 'text/javascript', hubScript),
  css: toAsset('css', 'text/css', themeStyles),
}

import { dragScript, editorScript, hubScript, liveScript, themeStyles } from 'virtual:assets'
import { fingerprint } from '../support/text.js'

export interface Asset {
  /** Holds a fingerprint of the content, so that browsers may keep the file for good. */
  name: string
  /** The name without that. */
  plainName: string
  type: string
  content: string
}

const toAsset = (stem: string, extension: 'js' | 'css', content: string): Asset => ({
  name: `${stem}.${fingerprint(content)}.${extension}`,
  plainName: `${stem}.${extension}`,
  type: `${extension === 'js' ? 'text/javascript' : 'text/css'}; charset=utf-8`,
  content,
})

export const assets: Readonly<Record<'js' | 'css' | 'live' | 'editor' | 'drag', Asset>> = {
  js: toAsset('portlet-hub', 'js', `${hubScript}\n//# sourceMappingURL=portlet-hub.js.map\n`),
  css: toAsset('portlet-hub', 'css', themeStyles),
  live: toAsset('portlet-hub-live', 'js', liveScript),
  editor: toAsset('portlet-hub-editor', 'js', editorScript),
  drag: toAsset('portlet-hub-drag', 'js', dragScript),
}

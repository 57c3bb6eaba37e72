import { readFile } from 'node:fs/promises'
import type { Plugin } from 'esbuild'

/**
 * `dom` always gives morphlex an element, and uses one of its hooks. Saying so lets the minifier drop the rest.
 * Each entry is what we know, as a pattern in morphlex's code and what it comes to for us.
 */
const KNOWN: [RegExp, string][] = [
  [/typeof to === "string"|to instanceof NodeList/g, 'false'],
  [/this\.#options\.(?!beforeNodeVisited)(before|after)\w+/g, 'undefined'],
  [/this\.#options\.preserveChanges/g, 'true'],
  [/(?<=^ {2}#(morphOneToMany|mapIdArraysForEach)\(.*\) \{$)[\s\S]*?(?=^ {2}\})/gm, ''],
]

export const trimMorphlex: Plugin = {
  name: 'trim-morphlex',
  setup(plugin) {
    plugin.onLoad({ filter: /morphlex\.js$/ }, async ({ path }) => {
      let contents = await readFile(path, 'utf8')
      for (const [pattern, value] of KNOWN) {
        if (!contents.match(pattern))
          throw new Error(`morphlex no longer has ${pattern}: update scripts/trim-morphlex.ts`)
        contents = contents.replace(pattern, value)
      }
      return { contents }
    })
  },
}

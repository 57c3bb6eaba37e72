// Files that `migrate` doesn't read, though they hold portlets or guards.
import type { Note, Reader } from './model.js'

const KINDS: readonly (readonly [files: RegExp, pattern: RegExp, advice: string])[] = [
  [
    /\.(?:kt|groovy|scala)$/,
    /@(?:PortletConfiguration|(?:Render|Action)Mapping)\b|@Component\b(?=[\s\S]*[pP]ortlet)/g,
    'Only Java source is read. Add the portlet or the handlers of this file yourself.',
  ],
  [
    /(?:portlet-instances|-object|\.portlet-definition|\.channel|(?:^|\/)pages)(?:\.xml)?$/,
    /<(?:[\w-]+:)?(?:role-name|group|access-permissions)>[^<]*/g,
    'The old portal lets only these see a portlet or a page. Nothing guards that yet: add `roles` to it.',
  ],
]

export const notesOnPassedOver = (paths: string[], reader: Reader): Note[] =>
  KINDS.flatMap(([files, pattern, advice]) =>
    paths
      .filter((file) => files.test(file))
      .flatMap((file) => {
        const source = reader.attempt(file, () => reader.source(file))
        return [...(source?.text ?? '').matchAll(pattern)].map(({ 0: subject, index }) => ({
          file,
          line: source?.lineAt(index),
          subject,
          advice,
        }))
      }),
  )

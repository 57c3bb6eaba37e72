import type { BuildFailure } from 'esbuild'
import type { Problem } from '../../hub-protocol/development.js'

/** Throws whatever is not a failed build. */
export function problemsOfBuild(failure: unknown): Problem[] {
  const { errors } = failure as BuildFailure
  if (!errors) throw failure
  return errors.map(({ text, location }) => ({
    message: text,
    ...(location && {
      file: location.file,
      line: location.line,
      column: location.column + 1,
      lineText: location.lineText,
    }),
  }))
}

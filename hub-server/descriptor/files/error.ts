/**
 * Thrown for a mistake in a file. The message names the line, the column and the fix.
 *
 * @example
 * try {
 *   readDescriptor(bytes)
 * } catch (error) {
 *   if (error instanceof DescriptorError) console.error(`portlet.xml:${error.line}:${error.column}`, error.message)
 * }
 */
export class DescriptorError extends Error {
  override name = 'DescriptorError'
  /** Counted from 1. */
  readonly line: number
  /** Counted from 1, in Unicode code points. */
  readonly column: number

  constructor(problem: string, line: number, column: number) {
    super(`Mistake at line ${line}, column ${column}: ${problem}`)
    this.line = line
    this.column = column
  }
}

/** Keeps a message readable when it quotes from the file. */
export const shorten = (text: string): string => (text.length > 80 ? `${text.slice(0, 80).toWellFormed()}…` : text)

export const quote = (text: string): string => JSON.stringify(shorten(text))

import { DescriptorError } from './error.js'

export const MAX_DEPTH = 100

/** A file's text, which knows the line and column of each offset. */
export class Source {
  /** Every line ends in `\n`, whatever the file has. That moves no line and no column. */
  readonly text: string
  #lineStarts: number[] | undefined

  constructor(text: string) {
    this.text = text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n')
  }

  get #starts(): number[] {
    if (this.#lineStarts) return this.#lineStarts
    const starts = [0]
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) starts.push(at + 1)
    this.#lineStarts = starts
    return starts
  }

  lineAt(offset: number): number {
    const starts = this.#starts
    let low = 0
    let high = starts.length
    while (low < high) {
      const middle = (low + high) >> 1
      if ((starts[middle] ?? 0) <= offset) low = middle + 1
      else high = middle
    }
    return low
  }

  error(offset: number, problem: string): DescriptorError {
    const line = this.lineAt(offset)
    let column = 1
    for (const _ of this.text.slice(this.#starts[line - 1], offset)) column++
    return new DescriptorError(problem, line, column)
  }

  tooDeep(offset: number): DescriptorError {
    return this.error(
      offset,
      `The file is nested more than ${MAX_DEPTH} levels deep. Close or remove the outer levels.`,
    )
  }
}

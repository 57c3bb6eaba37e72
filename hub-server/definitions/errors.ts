/** Thrown by `preferences` for a change to a read-only name outside `config` mode. */
export class ReadOnlyException extends Error {
  override name = 'ReadOnlyException'
}

/**
 * Thrown by `preferences.store()` when the portlet's validator refuses. A validator may throw it too.
 *
 * @example
 * throw new ValidatorException('The page size must be a number', ['pageSize'])
 */
export class ValidatorException extends Error {
  override name = 'ValidatorException'
  readonly failedNames: readonly string[]

  constructor(message: string, failedNames: readonly string[] = []) {
    super(message)
    this.failedNames = [...failedNames]
  }
}

/**
 * Thrown from `init` or a handler, it takes the portlet out of service: for some seconds, or else for good.
 *
 * @example
 * throw new UnavailableException('The warehouse does not answer', 30)
 */
export class UnavailableException extends Error {
  override name = 'UnavailableException'
  readonly seconds: number | undefined

  constructor(message: string, seconds?: number) {
    super(message)
    this.seconds = seconds
  }
}

/** Thrown by `createPortal` and `deploy`, with every mistake found in the definitions. */
export class DefinitionError extends Error {
  override name = 'DefinitionError'
  readonly mistakes: readonly string[]

  constructor(mistakes: readonly string[]) {
    super(`The portal's definitions need mending:\n${mistakes.map((mistake) => `- ${mistake}`).join('\n')}`)
    this.mistakes = mistakes
  }
}

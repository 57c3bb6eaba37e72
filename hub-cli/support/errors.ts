/** Its message is all that the user needs. */
export class CommandError extends Error {}

export class UsageError extends CommandError {}

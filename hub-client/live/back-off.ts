const FIRST_MS = 500
const LONGEST_MS = 30_000

/** The wait after so many failures in a row. It is random, so that a server's browsers don't all return at once. */
export const backOff = (failures: number): number =>
  Math.min(FIRST_MS * 2 ** failures, LONGEST_MS) * (0.5 + Math.random() / 2)

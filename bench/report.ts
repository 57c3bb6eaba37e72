export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN

export type Target = { atLeast: number } | { atMost: number }

/** Prints one figure: a ratio, whether it meets its target, and what it was made from. */
export function report(work: string, ratio: number, target: Target | undefined, detail: string): void {
  const verdict = !target
    ? ''
    : 'atLeast' in target
      ? `${ratio >= target.atLeast ? 'meets' : 'MISSES'} >= ${target.atLeast}`
      : `${ratio <= target.atMost ? 'meets' : 'MISSES'} <= ${target.atMost}`
  console.log(`${work.padEnd(62)}${ratio.toFixed(2).padStart(7)}  ${verdict.padEnd(15)} ${detail}`)
}

/** Takes turns between two measurements, so that a change in the machine's load hits both. */
export async function compare(
  rounds: number,
  subject: () => Promise<number>,
  baseline: () => Promise<number>,
): Promise<{ ratio: number; subject: number; baseline: number }> {
  await subject()
  await baseline()
  const pairs: [number, number][] = []
  for (let round = 0; round < rounds; round++) pairs.push([await subject(), await baseline()])
  return {
    ratio: median(pairs.map(([a, b]) => a / b)),
    subject: median(pairs.map(([a]) => a)),
    baseline: median(pairs.map(([, b]) => b)),
  }
}

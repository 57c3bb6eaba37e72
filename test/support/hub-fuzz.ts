/** Options for fast-check: the same cases on every run, unless `FUZZ_RUNS` or `FUZZ_SEED` asks for more or others. */
export const fuzzing = (runs: number): { numRuns: number; seed: number } => ({
  numRuns: Number(process.env.FUZZ_RUNS ?? runs),
  seed: Number(process.env.FUZZ_SEED ?? 362),
})

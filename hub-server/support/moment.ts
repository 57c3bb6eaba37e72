let lastMs = 0
let count = 0

/** `Date.now()` with a fraction, so that two things in one millisecond of one process still have an order. */
export function moment(): number {
  const ms = Date.now()
  count = ms === lastMs ? count + 1 : 0
  lastMs = ms
  return ms + count / 1000
}

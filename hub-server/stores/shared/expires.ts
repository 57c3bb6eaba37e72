/** Both databases would keep a record that ends at `NaN` for good, which for a session is the unsafe reading. */
export function assertExpires(expires: number | undefined): void {
  if (expires !== undefined && !Number.isFinite(expires)) {
    throw new TypeError(`expires must be a finite number of milliseconds since 1970, not ${expires}.`)
  }
}

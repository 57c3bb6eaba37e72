/** Makes each owner's value at first use, so that all who ask for it share one. */
export function oncePer<Owner extends object, T>(create: (owner: Owner) => T): (owner: Owner) => T {
  const made = new WeakMap<Owner, T>()
  return (owner) => {
    if (!made.has(owner)) made.set(owner, create(owner))
    return made.get(owner) as T
  }
}

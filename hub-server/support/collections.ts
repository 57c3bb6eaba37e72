/** Appends to the key's list, and starts the list if there is none. */
export function addTo<Key, T>(lists: Map<Key, T[]>, key: Key, item: T): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

/** Makes each owner's value at first use, so that all who ask for it share one. */
export function oncePer<Owner extends object, T>(create: (owner: Owner) => T): (owner: Owner) => T {
  const made = new WeakMap<Owner, T>()
  return (owner) => {
    const known = made.get(owner)
    if (known !== undefined) return known
    if (!made.has(owner)) made.set(owner, create(owner))
    return made.get(owner) as T
  }
}

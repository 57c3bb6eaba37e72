/**
 * Joins the groups of names that overlap, such as a public parameter's name and its aliases. Gives each name the one
 * that stands for its whole group: the least of the groups' first names, so that it doesn't depend on window order.
 */
export function joinNames(groups: readonly (readonly string[])[]): Map<string, string> {
  const parents = new Map<string, string>()
  const rootOf = (name: string): string => {
    const parent = parents.get(name) ?? name
    return parent === name ? name : rootOf(parent)
  }
  for (const group of groups) for (const name of group) parents.set(rootOf(name), rootOf(group[0] as string))

  const chosen = new Map<string, string>()
  for (const [first = ''] of groups) {
    const rival = chosen.get(rootOf(first))
    if (rival === undefined || first < rival) chosen.set(rootOf(first), first)
  }
  return new Map(groups.flat().map((name) => [name, chosen.get(rootOf(name)) as string]))
}

import { parentOf } from '../support/elements.js'
import { copyAttributes, type Pairs } from './reuse.js'

type Parent = ParentNode & { moveBefore?(node: Node, before: Node | null): void }

/** Without it, a move reloads a frame, stops a video and drops the focus. */
export const canMove = (): boolean => 'moveBefore' in Element.prototype

export function move(node: Node, parent: Parent, before: Node | null): void {
  if (parent.moveBefore && node.isConnected) parent.moveBefore(node, before)
  else parent.insertBefore(node, before)
}

/** The ancestors of a node below `root`, and the node itself. */
const pathTo = (node: Node, root: Node): Node[] =>
  node === root ? [] : [...pathTo(parentOf(node) as Node, root), node]

/** Pairs each pinned element's ancestors too, where the fresh ones are of the same kinds. Then nothing has to move. */
function pairPaths(frame: Element, fresh: Element, pinned: Pairs): Map<Node, Node> {
  const paired = new Map<Node, Node>()
  for (const [twin, old] of pinned) {
    const olds = pathTo(old, frame)
    const twins = pathTo(twin, fresh)
    const taken = [...paired.values()]
    const fits = (each: Node, depth: number): boolean => {
      const other = olds[depth] as Node
      return (
        each instanceof Element &&
        each.nodeName === other.nodeName &&
        (paired.has(each) ? paired.get(each) === other : !taken.includes(other))
      )
    }
    if (olds.length === twins.length && twins.every(fits))
      for (const [depth, each] of twins.entries()) paired.set(each, olds[depth] as Node)
  }
  return paired
}

/** Gives `old` the attributes and children of `fresh`, around the paired children. */
function refill(old: Element, fresh: Element, paired: Map<Node, Node>, carried: Pairs): void {
  copyAttributes(old, fresh)
  const children = [...fresh.childNodes]
  const staying = new Set(children.map((child) => paired.get(child)))
  for (const child of [...old.childNodes]) if (!staying.has(child)) child.remove()
  let next = old.firstChild
  for (const child of children) {
    const own = paired.get(child)
    if (!own) old.insertBefore(child, next)
    else if (own === next) next = next.nextSibling
    else move(own, old, next)
    if (own && !carried.has(child as Element)) refill(own as Element, child as Element, paired, carried)
  }
}

/** Gives the frame fresh elements, but for the `carried` ones. Those of them that are `pinned` aren't even moved. */
export function replace(frame: Element, fresh: Element, carried: Pairs, pinned: Pairs): void {
  const paired = pairPaths(frame, fresh, pinned)
  const moving = [...carried].filter(([twin]) => !paired.has(twin))
  const marks = moving.map(([twin, old]) => {
    const mark = new Text()
    twin.replaceWith(mark)
    // It waits beside the frame, so that it never leaves the document.
    move(old, frame.parentNode as Parent, frame)
    return [mark, old] as const
  })
  refill(frame, fresh, paired, carried)
  for (const [mark, old] of marks) {
    move(old, mark.parentNode as Parent, mark)
    mark.remove()
  }
}

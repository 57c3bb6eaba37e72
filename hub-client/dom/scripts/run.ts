import { all, matches } from '../support/elements.js'
import { beginRun, fire } from './hooks.js'
import type { Library } from './library.js'
import { type Circumstances, isAsync, isDeferred, mayRun, Script, STYLESHEET, whenLoaded } from './script.js'

interface Step {
  element: Element
  run(): Promise<unknown>
}

export interface RunOptions extends Circumstances {
  /** What the window wants in the head, in order. */
  libraries: Library[]
  /** The reply that brought the markup. */
  occasion: object
  nonce: string | undefined
  /** Aborts when newer markup comes. */
  signal: AbortSignal
}

/** The scripts and stylesheets of fresh markup. Those of a kept element count if that element is new. */
export const resourcesOf = (root: ParentNode): Element[] =>
  all(root, '*').flatMap((element) =>
    matches(element, `script,${STYLESHEET}`) ? element : element.shadowRoot ? resourcesOf(element.shadowRoot) : [],
  )

function stepsOf(resources: Element[], options: RunOptions): Step[] {
  const { libraries, occasion, nonce, signal, timeout } = options
  const steps = libraries.map((library): Step => {
    // Stylesheets load side by side, from now on.
    const loading = library.isScript ? undefined : library.load(occasion, options)
    return { element: library.element, run: () => loading ?? library.load(occasion, options) }
  })
  for (const element of resources.filter(({ isConnected }) => isConnected) as (HTMLScriptElement & HTMLLinkElement)[]) {
    if (mayRun(element, nonce)) {
      const script = new Script(element, options)
      signal.addEventListener('abort', () => script.cancel())
      steps.push({ element, run: async () => element.isConnected && script.run() })
    } else if (element.localName === 'link' && !element.sheet) {
      const loading = whenLoaded(element, timeout)
      steps.push({ element, run: () => loading })
    }
  }
  return steps
}

/** Runs a window's libraries and scripts in the parser's order, and gives them the two events of a page load. */
export async function runScripts(frame: Element, resources: Element[], options: RunOptions): Promise<void> {
  const { signal } = options
  const steps = stepsOf(resources, options)
  if (!steps.length) return
  const endRun = beginRun(frame)
  const isLast = ({ element }: Step): boolean => isDeferred(element) && !isAsync(element)
  const unordered: Promise<unknown>[] = []
  for (const { element, run } of [...steps.filter((step) => !isLast(step)), ...steps.filter(isLast)]) {
    if (signal.aborted) break
    if (isAsync(element)) unordered.push(run())
    else await run()
  }
  if (!signal.aborted) fire(frame, 'DOMContentLoaded')
  await Promise.all(unordered)
  if (!signal.aborted) fire(frame, 'load')
  endRun()
}

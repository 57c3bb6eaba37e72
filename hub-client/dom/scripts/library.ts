import { matches } from '../support/elements.js'
import { type Circumstances, Script, STALLED_MS, STYLESHEET, whenLoaded } from './script.js'

/** An element that windows want in the head. A script or a stylesheet that has failed or stalled is tried again. */
export class Library {
  #element: HTMLElement
  /** False for an element that there is no waiting for. */
  readonly #loads: boolean
  #script: Script | undefined
  #outcome: Promise<boolean> | undefined
  #passOn: ((outcome: Promise<boolean>) => void) | undefined
  /** The reply for which it was last tried. */
  #occasion: object | undefined

  /** `hasLoaded` is for an element that came with the page. */
  constructor(element: HTMLElement, mayRun: boolean, hasLoaded?: boolean) {
    this.#element = element
    this.#loads = mayRun || matches(element, STYLESHEET)
    if (hasLoaded !== undefined) this.#outcome = Promise.resolve(hasLoaded)
  }

  /** A running script has taken the inert one's place. */
  get element(): HTMLElement {
    return this.#script?.element.isConnected ? this.#script.element : this.#element
  }

  get isScript(): boolean {
    return this.element.localName === 'script'
  }

  remove(): void {
    this.element.remove()
    if (!this.isScript) this.#outcome = undefined
  }

  async load(occasion: object, circumstances: Circumstances): Promise<void> {
    if (!this.#loads) return
    const earlier = this.#outcome
    if (earlier && this.#occasion !== occasion) {
      const hasLoaded = await Promise.race([earlier, new Promise((resolve) => setTimeout(resolve, STALLED_MS))])
      if (hasLoaded) return
    }
    if (!earlier || (this.#occasion !== occasion && this.#outcome === earlier)) this.#try(occasion, circumstances)
    await this.#outcome
  }

  #try(occasion: object, circumstances: Circumstances): void {
    const attempt = this.isScript ? this.#runScript(circumstances) : this.#loadStylesheet(circumstances)
    // Whoever waits for the try before this one now waits for this one.
    this.#passOn?.(attempt)
    this.#occasion = occasion
    this.#outcome = new Promise((resolve) => {
      this.#passOn = resolve
      attempt.then(resolve)
    })
  }

  async #runScript(circumstances: Circumstances): Promise<boolean> {
    this.#script?.cancel()
    const script = new Script(this.element as HTMLScriptElement, circumstances)
    this.#script = script
    const hasLoaded = await script.run()
    if (hasLoaded) this.#element = script.element
    return hasLoaded
  }

  #loadStylesheet({ timeout }: Circumstances): Promise<boolean> {
    if (this.#outcome) {
      const copy = this.element.cloneNode() as HTMLElement
      this.element.replaceWith(copy)
      this.#element = copy
    }
    return whenLoaded(this.element, timeout)
  }
}

/** Tells a request's handlers when its client has left. */
export class ClientWatch {
  #request: Request | undefined
  #controllers: Set<AbortController> | undefined
  #hasLeft = false

  /** Without a request, the client never seems to leave. */
  constructor(request?: Request) {
    this.#request = request
  }

  get isDetached(): boolean {
    return !this.#request
  }

  get hasLeft(): boolean {
    return this.#hasLeft || !!this.#request?.signal.aborted
  }

  detach(): void {
    this.#request = undefined
  }

  leave(): void {
    this.#hasLeft = true
    for (const controller of this.#controllers ?? []) controller.abort()
  }

  /** A controller that aborts when the client leaves. However many there are, the request gets one listener. */
  follow(): AbortController {
    if (!this.#controllers) {
      this.#controllers = new Set()
      this.#request?.signal.addEventListener('abort', () => this.#request && this.leave(), { once: true })
    }
    const controller = new AbortController()
    this.#controllers.add(controller)
    if (this.hasLeft) controller.abort()
    return controller
  }
}

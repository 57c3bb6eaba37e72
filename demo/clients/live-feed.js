// Asks for fresh markup when the server has news. It adds no state listener, so the window's form needs no code.
customElements.define(
  'live-feed',
  class extends HTMLElement {
    #source

    connectedCallback() {
      this.#source = new EventSource(this.dataset.stream)
      this.#source.addEventListener('message', async ({ data }) => {
        if (data === this.dataset.latest) return
        const hub = await portlet.register(this.dataset.window)
        // The window shows a failure by itself.
        await hub.refresh().catch(() => {})
      })
    }

    disconnectedCallback() {
      this.#source.close()
    }
  },
)

// Runs in the browser. It is plain JavaScript, so that what is measured is what stands here.

const ROUND_MS = 150

/** Microseconds for one call, over as many as fit in a round. */
async function timeOf(batch, size) {
  const start = performance.now()
  let count = 0
  while (performance.now() - start < ROUND_MS) {
    await batch()
    count += size
  }
  return (1000 * (performance.now() - start)) / count
}

let clients
let heard = 0
let serial = 0
const listener = (_type, state) => {
  heard += state.parameters.shared ? 1 : 0
}

globalThis.bench = {
  async registerAll(count) {
    clients = await Promise.all(Array.from({ length: count }, (_, index) => portlet.register(`w${index}`)))
    for (const client of clients) client.addEventListener('portlet.onStateChange', listener)
    await this.change('shared', 1)
  },

  async change(name, count) {
    for (let done = 0; done < count; done++) {
      const parameters = { shared: ['0'], [name]: [`${++serial}`] }
      await clients[0].setRenderState({ parameters, portletMode: 'view', windowState: 'normal' })
    }
  },

  async timeChange(name) {
    await this.change(name, 1)
    const [heardBefore, serialBefore] = [heard, serial]
    const time = await timeOf(() => this.change(name, 20), 20)
    const told = (heard - heardBefore) / (serial - serialBefore)
    if (told !== (name === 'shared' ? clients.length : 1)) throw new Error(`Each change told ${told} listeners`)
    return time
  },

  /** The median batch has none of the pauses in which the hub lets the browser have a turn. */
  async timeUsualChange() {
    const times = []
    while (times.length < 201) {
      const start = performance.now()
      await this.change('shared', 50)
      times.push((1000 * (performance.now() - start)) / 50)
    }
    return times.sort((a, b) => a - b)[100]
  },

  /** The least that any hub has to do: give each listener its own copy of its state. */
  timePlainLoop() {
    const windows = clients.map(() => ({
      listener,
      state: { parameters: {}, portletMode: 'view', windowState: 'normal' },
    }))
    const batch = () => {
      for (let done = 0; done < 20; done++) {
        const shared = [`${++serial}`]
        for (const { listener, state } of windows) {
          state.parameters.shared = shared
          const parameters = Object.fromEntries(
            Object.entries(state.parameters).map(([name, values]) => [name, [...values]]),
          )
          listener('portlet.onStateChange', { ...state, parameters })
        }
      }
    }
    return timeOf(batch, 20)
  },

  /** Milliseconds from a click on the button until the count in the document has changed. */
  timeClick() {
    const read = () => document.querySelector('output')?.textContent
    const before = read()
    return new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (read() === before) return
        const time = performance.now() - start
        observer.disconnect()
        setTimeout(resolve, 30, time)
      })
      observer.observe(document.body, { subtree: true, childList: true, characterData: true })
      const start = performance.now()
      document.querySelector('button').click()
    })
  },
}

import type { Scene } from './claim.js'

/** Tells the windows what the user is doing in them, before any of the page's own handlers. */
export function observeWork({ windows, signal }: Scene): void {
  const listen = (types: string, listener: (event: Event) => void): void => {
    for (const type of types.split(' ')) addEventListener(type, listener, { capture: true, signal })
  }
  listen('pointerdown keydown click input drop', ({ target }) => {
    const window = windows.around(target as Node)
    window?.work.touch(window.frame as HTMLElement)
  })
  listen('reset', (event) => {
    const form = event.target as HTMLFormElement
    const window = windows.around(form)
    setTimeout(() => window?.frame && !event.defaultPrevented && window.work.reset(window.frame, form))
  })
  listen('compositionstart compositionend', ({ type }) => {
    windows.isComposing = type === 'compositionstart'
  })
}

// What makes a script that comes with an update believe in a page load. Other scripts pass through untouched.
import { guarded } from '../../support/errors.js'
import { closest, FRAME } from '../support/elements.js'

interface Added {
  script: Element | null | undefined
  target: EventTarget
  type: string
  listener: EventListenerOrEventListenerObject
  options?: AddEventListenerOptions | boolean
}

/** The scripts that updates have run, each with the taker of what it writes. */
export const writers: WeakMap<Element, (html: string) => void> = new WeakMap()
/** The frames whose scripts are running. */
const running: Element[] = []
/** By frame: the listeners that its scripts have added, and those of earlier runs that still have a target. */
const added = new WeakMap<Element, { now: Added[]; before: Added[] }>()
/** New scripts' listeners for the two events that the document has had already. */
let waiting: Added[] = []
/** The script whose waiting listener is being called. */
let acting: Added['script']
let isInstalled = false

export const callingScript = (): Element | null | undefined => document.currentScript ?? acting

/** True if the listener has to wait for `fire`. */
function intercept(entry: Added): boolean {
  const { script, target, type, listener } = entry
  const isLoad = type === 'load' ? target === window : type === 'DOMContentLoaded'
  if (isLoad && running.length && (!script || writers.has(script))) return waiting.push(entry) > 0
  const frame = closest(script, FRAME)
  if (!frame || isLoad) return false
  const lists = added.get(frame) ?? { now: [], before: [] }
  added.set(frame, lists)
  lists.now.push(entry)
  // On a page load the script would find no listener of its own from before.
  lists.before = lists.before.filter((old) => {
    const isRepeated = old.target === target && old.type === type && `${old.listener}` === `${listener}`
    if (isRepeated) target.removeEventListener(type, old.listener, old.options)
    return !isRepeated
  })
  return false
}

export function installHooks(): void {
  if (isInstalled) return
  isInstalled = true
  const { addEventListener } = EventTarget.prototype
  EventTarget.prototype.addEventListener = function (this: EventTarget | undefined, type, listener, options) {
    const target = this ?? window
    if (!listener || !intercept({ script: callingScript(), target, type, listener, options }))
      addEventListener.call(target, type, listener, options)
  }
  for (const [name, end] of [
    ['write', ''],
    ['writeln', '\n'],
  ] as const) {
    const native = document[name]
    document[name] = (...texts) => {
      const writer = document.currentScript && writers.get(document.currentScript)
      if (writer) writer(texts.join('') + end)
      else native.apply(document, texts)
    }
  }
}

/** Moves a new script's `window.onload` to the waiting listeners. Without a script it drops the one that has fired. */
export function takeOnload(script?: Element): void {
  if (document.readyState !== 'complete') return
  const listener = window.onload as EventListener | null
  if (listener && script) waiting.push({ script, target: window, type: 'load', listener })
  window.onload = null
}

/** Returns the function that ends the run. */
export function beginRun(frame: Element): () => void {
  const { now = [], before = [] } = added.get(frame) ?? {}
  added.set(frame, {
    now: [],
    before: [...before, ...now].filter(({ target }) => (target as Node).isConnected !== false),
  })
  running.push(frame)
  return () => running.splice(running.indexOf(frame), 1)
}

/** Calls the waiting listeners of this window's scripts, and those of scripts that are no window's. */
export function fire(frame: Element, type: string): void {
  waiting = waiting.filter(({ script }) => script?.isConnected !== false)
  const due = waiting.filter((entry) => entry.type === type && (closest(entry.script, FRAME) ?? frame) === frame)
  waiting = waiting.filter((entry) => !due.includes(entry))
  for (const { script, target, listener } of due) {
    acting = script
    const event = Object.defineProperties(new Event(type), {
      target: { value: document },
      currentTarget: { value: target },
    })
    guarded(() => (typeof listener === 'function' ? listener.call(target, event) : listener.handleEvent(event)))
  }
  acting = undefined
}

import { type Reply, SLOT_ELEMENT } from '../../hub-protocol/messages.js'
import { MODE, type PageState, readWindow, WINDOW_STATE, type WindowInfo } from '../../hub-protocol/page-state.js'
import { hubError, ignore } from '../errors.js'
import { PAGE_MODEL } from '../hub.js'
import { STATE_CHANGE } from '../listeners.js'
import type { Page } from '../page.js'
import { createWatchdog, type Watchdog } from '../watchdog.js'
import type { FieldValues } from './controls.js'
import { all, frameOf, parse, rescueFocus } from './elements.js'
import type { morphWindow } from './morph-window.js'
import { runScripts, trustScripts } from './scripts.js'
import { createTracker, type Track } from './status.js'

export type LazyMorph = () => typeof morphWindow | Promise<typeof morphWindow>

/** The keys stay with the document, since an app may connect many times. */
type Head = HTMLHeadElement & { [PAGE_MODEL]?: Set<string> }

export interface Windows {
  /** True for a window that is in the document and has no client to own its content. */
  isManaged(id: string): boolean
  /** Resolves when the last update has reached the document. */
  shown: Promise<unknown>
  /** What a window's form held when it was submitted, for the update that follows. */
  submitted: Map<string, FieldValues>
  track: Track
  update(ids: Set<string>, reply?: Reply): void
  refresh(id: string): Promise<void>
  stop(): void
}

const markupOf = (reply: Reply, id: string): string | undefined =>
  reply.windows?.find((update) => update.id === id)?.markup

/** What a title bar shows of a window's state. */
const modeAndStateOf = (state: PageState, id: string): string | undefined => {
  const own = state.get(id)
  return own && `${own[MODE]} ${own[WINDOW_STATE]}`
}

/** Keeps the windows' markup in step with the page state. `onMorph` hears of new markup. */
export function manageWindows(page: Page, loadMorph: LazyMorph, onMorph: () => void): Windows {
  const documentHead: Head = document.head
  documentHead[PAGE_MODEL] ??= new Set(page.description.headKeys)
  const headKeys = documentHead[PAGE_MODEL]
  const requests = new Set<Watchdog>()
  // The newest source of markup for each window. An older one that comes later is dropped.
  const newest = new Map<string, object>()
  // Windows that wait for markup that was asked for by name. They get it even if they have a client.
  const asked = new Set<string>()
  let shownState = page.state
  let headLoaded: Promise<unknown> = Promise.resolve()

  /** A request that no window waits for would keep a connection, and its windows busy. */
  const dropUnwanted = (): void => {
    for (const request of requests) {
      if (![...newest.values()].includes(request)) request.stop(hubError('aborted', 'The markup is no longer needed'))
    }
  }

  const addHead = ({ head = [], nonce }: Reply): void => {
    for (const { key, markup } of head) {
      if (headKeys.has(key)) continue
      headKeys.add(key)
      const fresh = parse(markup)
      const scripts = trustScripts(fresh, nonce)
      documentHead.append(fresh)
      headLoaded = headLoaded.then(() => runScripts(scripts))
    }
  }

  const show = async (id: string, reply: Reply, source: object): Promise<void> => {
    const markup = markupOf(reply, id)
    const submitted = windows.submitted.get(id)
    windows.submitted.delete(id)
    const morph = await loadMorph()
    if (document.readyState === 'loading') {
      await page.ready(id)
      // A slow window may bring a client, which has to register first.
      await new Promise((resume) => setTimeout(resume))
    }
    if (newest.get(id) !== source) return
    const frame = frameOf(id)
    if (!asked.delete(id) && !windows.isManaged(id)) return showState(id)
    if (!frame || !markup) return
    const fresh = parse(markup)
    const scripts = trustScripts(fresh, reply.nonce)
    morph(frame, fresh.firstElementChild as HTMLElement, submitted)
    rescueFocus(frame)
    onMorph()
    headLoaded.then(() => runScripts(scripts))
  }

  const fetchMarkup = async (ids: string[]): Promise<void> => {
    const watchdog = createWatchdog(page.settings.timeout)
    const isWanted = (): boolean => ids.some((id) => newest.get(id) === watchdog)
    for (const id of ids) newest.set(id, watchdog)
    dropUnwanted()
    requests.add(watchdog)
    try {
      const reply = await page.transport.refresh({
        state: page.state,
        control: { reply: 'markup', show: ids.join() },
        watchdog,
      })
      if (!isWanted() || !page.accept(reply)) return
      addHead(reply)
      await Promise.all(ids.map((id) => show(id, reply, watchdog)))
    } catch (error) {
      if (isWanted()) throw error
    } finally {
      watchdog.stop()
      requests.delete(watchdog)
    }
  }

  const load = (ids: string[]): Promise<void> => windows.track(ids, fetchMarkup(ids))

  /** The title bar of a window with a client follows its state with no request. */
  const showState = async (id: string): Promise<void> => {
    await page.ready(id)
    const frame = frameOf(id)
    if (!frame) return
    const { portletMode, windowState } = readWindow(page.state, page.windows.get(id) as WindowInfo)
    Object.assign(frame.dataset, { portletMode, windowState })
    for (const control of all(frame, '.portlet-controls a')) {
      control.hidden = control.dataset.mode === portletMode || control.dataset.state === windowState
    }
    rescueFocus(frame)
    // It was minimized when it arrived, so the client has no markup yet.
    if (windowState !== 'minimized' && frame.querySelector('.portlet-body[hidden]')) windows.refresh(id).catch(ignore)
  }

  const windows: Windows = {
    isManaged: (id) =>
      !page.listeners.has(id, STATE_CHANGE) && !!(frameOf(id) ?? document.getElementById(SLOT_ELEMENT + id)),
    shown: headLoaded,
    submitted: new Map(),
    track: createTracker(page.description),
    refresh(id) {
      asked.add(id)
      return load([id])
    },
    update(ids, reply) {
      const missing: string[] = []
      const steps: Promise<void>[] = []
      if (reply) addHead(reply)
      for (const id of ids) {
        newest.delete(id)
        if (!asked.has(id) && !windows.isManaged(id)) {
          if (modeAndStateOf(page.state, id) !== modeAndStateOf(shownState, id)) showState(id)
        } else if (reply && markupOf(reply, id)) {
          newest.set(id, reply)
          steps.push(show(id, reply, reply))
        } else missing.push(id)
      }
      shownState = page.state
      dropUnwanted()
      if (missing.length) steps.push(load(missing).catch(ignore))
      windows.shown = Promise.all(steps)
    },
    stop() {
      newest.clear()
      dropUnwanted()
    },
  }
  return windows
}

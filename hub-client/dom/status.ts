import type { PageDescription } from '../../hub-protocol/messages.js'
import type { HubError } from '../types.js'
import { frameOf } from './elements.js'

/** Shows the progress of an upload, from 0 to 1. */
export function showProgress(id: string, value: number): void {
  const bar = frameOf(id)?.querySelector<HTMLProgressElement>('.portlet-progress')
  if (bar) Object.assign(bar, { value, hidden: value >= 1 })
}

export type Track = (ids: string[], work: Promise<unknown>) => Promise<void>

/** Gives the function that shows windows as busy until some work is done, and shows its failure in them. */
export function createTracker({ failureText, unsureText = failureText }: PageDescription): Track {
  const pending = new Map<string, number>()
  const count = (ids: string[], step: number): void => {
    for (const id of ids) {
      pending.set(id, (pending.get(id) ?? 0) + step)
      frameOf(id)?.[pending.get(id) ? 'setAttribute' : 'removeAttribute']('aria-busy', 'true')
    }
  }
  const announce = (ids: string[], ...text: string[]): void => {
    for (const id of ids)
      frameOf(id)
        ?.querySelector('.portlet-alert')
        ?.replaceChildren(...text)
  }
  return async (ids, work) => {
    count(ids, 1)
    announce(ids)
    try {
      await work
    } catch (error) {
      // Back and Forward are the user's own doing.
      const { code, message } = error as HubError
      if (code !== 'aborted') announce(ids, code === 'unsure' ? unsureText : `${failureText} ${message}`)
      throw error
    } finally {
      count(ids, -1)
    }
  }
}

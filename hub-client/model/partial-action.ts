import { assert, isString } from '../../hub-protocol/checks.js'
import type { PortletParameters } from '../../hub-protocol/parameters.js'
import { defer } from '../support/defer.js'
import { hubError, ignore } from '../support/errors.js'
import type { PartialActionInit } from '../support/types.js'
import type { Operation, Outcome } from './operations.js'
import type { Page } from './page.js'

/** The operation stays open while the client makes the request itself, until `setPageState` ends it. */
export function startPartialAction(page: Page, id: string, parameters: PortletParameters): Promise<PartialActionInit> {
  const { operations, transport } = page
  let operation: Operation

  const setPageState = (...args: unknown[]): void => {
    const [token] = args
    assert(args.length === 1 && (token === null || isString(token)), 'setPageState takes the response text, or null')
    const outcome: Outcome = () => page.receive(id, transport.readToken(token))
    operation.abandonFor = undefined
    defer(() => {
      // After another operation, the token's state is out of date.
      if (operations.latest !== operation) return
      if (operation.hasEnded) {
        const reopen = (late: Operation): Outcome => {
          operation = late
          return outcome
        }
        operations.run(id, reopen).catch(ignore)
      }
      operation.end(outcome)
    })
  }

  const started = new Promise<PartialActionInit>((resolve, reject) => {
    const open = async (opened: Operation): Promise<Outcome> => {
      operation = opened
      operation.abandonFor = id
      const url = await transport.partialAction(page.call(id, operation), parameters)
      if (!isString(url)) {
        page.accept(url)
        throw hubError('unreadable', 'The portal gave no URL for the partial action')
      }
      operation.progress()
      resolve({ url, setPageState })
      return new Promise(ignore)
    }
    // However the operation ends, a URL that hasn't been handed out by then never will be.
    operations.run(id, open).then(() => reject(hubError('aborted', 'The partial action was abandoned')), reject)
  })
  // A client that ignores the URL doesn't miss it.
  started.catch(ignore)
  return started
}

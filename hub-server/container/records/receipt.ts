import type { Commit, Entries } from '../../support/atomic-store.js'
import { HttpError } from '../../support/http-error.js'
import { backOff, holderOf, type Leases } from './leases.js'
import { ReceiptKey } from './receipt-key.js'
import type { Records } from './records.js'

const KEYED_MS = 10 * 60_000
/** A plain form's receipt is only for those who were waiting while its action ran. */
const PLAIN_MS = 60_000
/** A retry tells how old its first try was when it was sent, and may itself have been under way for this long. */
const TRAVEL_MS = 60_000

export const unsure = (cause: string): HttpError =>
  new HttpError(
    500,
    `The portal can't tell whether this action has run, because ${cause}. Check that before sending it again.`,
    { code: 'unsure' },
  )

/** True if a first try of this age, made when the receipts had this `memoryId`, would have left a receipt here. */
export function wouldRemember(records: Records, memoryId: string, age: number): boolean {
  const { table, storage } = records
  if (memoryId !== records.memoryId || age + TRAVEL_MS > KEYED_MS) return false
  // Behind someone's own store there may be other servers, whose receipts this one can't see.
  return !table || (storage.ownsStore && Date.now() - age - TRAVEL_MS > table.forgottenUntil)
}

/**
 * The record of one submit. It is made before the action runs, and gets the outcome in the action's commit. In
 * between, the submit's claim, which is a lease, shows that its server is still at work.
 */
export class Receipt {
  readonly claimId: string
  readonly #records: Records
  readonly #key: ReceiptKey
  readonly #isKeyed: boolean

  /** A key stands for one run. A plain form may be sent again once it has finished, and gets a receipt for each run. */
  constructor(records: Records, secret: string, kind: 'keyed' | 'plain') {
    this.#records = records
    this.#key = new ReceiptKey(records, secret)
    this.#isKeyed = kind === 'keyed'
    this.claimId = records.id('claim', this.#key.name)
  }

  idFor(holder: string): string {
    return this.#records.id('receipt', this.#key.name, this.#isKeyed ? '' : holder)
  }

  /**
   * Tries to become the one request that runs the action, and takes the turn too if that is given and free. Resolves
   * to the holder of the claim, or to `true` if both claim and receipt are this request's.
   */
  async claim(leases: Leases, turnId: string | undefined): Promise<string | true> {
    const { holder, entries } = leases
    const receipt = { id: this.idFor(holder), entries, expires: this.#end() }
    const found = await leases.take(turnId ? [this.claimId, turnId] : [this.claimId], [receipt])
    return (holderOf(found[0]) === holder && holderOf(found.at(-1)) === holder) || (holderOf(found[0]) as string)
  }

  /** The part of the action's commit that records its outcome. */
  recording({ holder, entries }: Leases, outcome: string): Commit {
    const changes = new Map([...entries, ['outcome', this.#key.seal(outcome)]])
    return { write: [{ id: this.idFor(holder), changes, expires: this.#end() }] }
  }

  async isRecorded({ holder }: Leases): Promise<boolean> {
    const [receipt] = await this.#records.read([this.idFor(holder)])
    return holderOf(receipt?.entries) === holder && !!this.#outcomeOf(receipt?.entries)
  }

  /** Waits for a run's outcome while `isWanted` agrees. Resolves to nothing if there has been no run. */
  async outcome(holder: string, isWanted: () => boolean): Promise<string | undefined> {
    for (let looks = 0; ; looks++) {
      const [receipt, claim] = await this.#records.read([this.idFor(holder), this.claimId])
      const outcome = this.#outcomeOf(receipt?.entries)
      if (outcome || (!receipt && (this.#isKeyed ? !claim : holderOf(claim?.entries) !== holder))) return outcome
      if (receipt && holderOf(claim?.entries) !== holderOf(receipt.entries))
        throw unsure('its server stopped before the end')
      if (!isWanted())
        throw new HttpError(503, 'This action is still running, from an earlier request. Wait for its result.')
      await backOff(looks)
    }
  }

  #outcomeOf(entries: Entries | undefined): string | undefined {
    const sealed = entries?.get('outcome')
    return sealed && this.#key.open(sealed)
  }

  #end(): number {
    return Date.now() + (this.#isKeyed ? KEYED_MS : PLAIN_MS)
  }
}

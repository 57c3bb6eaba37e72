import { assert, toText } from '../../../hub-protocol/checks.js'
import type { Session, SessionScope } from '../../definitions/services.js'
import type { Entries } from '../../support/atomic-store.js'
import {
  applyChanges,
  assertGrowth,
  type Changes,
  entryName,
  groupOf,
  nameIn,
  sizeOfEntry,
  sizeOfGroup,
} from '../records/entries.js'
import type { SessionRecord } from '../records/session-record.js'
import type { Invocation } from '../request/invocation.js'

interface OpenGroup {
  prefix: string
  texts: Map<string, string>
  /** In bytes, once a write has needed it. */
  size?: number
}

function sessionGroup({ request, window }: Invocation, scope: SessionScope): string {
  assert(scope === 'window' || scope === 'application', 'A session scope must be "window" or "application"')
  return scope === 'window'
    ? groupOf('window', request.page.id, window.portlet.name, window.id)
    : groupOf('application', window.portlet.application.definition.name)
}

/** A handler's view of the session. Its changes reach the request's session only if the handler succeeds. */
class HandlerSession {
  readonly #invocation: Invocation
  readonly #record: SessionRecord
  readonly #groups = new Map<SessionScope, OpenGroup>()
  readonly #changes: Changes = new Map()
  #isInvalidated = false
  #epoch: number
  #entries: Entries

  /** What the handler gets as `c.session`. */
  readonly session: Session = {
    get: (name, scope) => {
      const { prefix, texts } = this.#use(scope)
      this.#invocation.noteRead(entryName(prefix, name))
      const text = texts.get(name)
      return text === undefined ? undefined : JSON.parse(text)
    },
    getNames: (scope) => {
      const { prefix, texts } = this.#use(scope)
      this.#invocation.noteRead(prefix)
      return [...texts.keys()].sort()
    },
    set: (name, value, scope) => this.#set(name, value, scope),
    remove: (name, scope) => this.#set(name, undefined, scope),
    invalidate: () => {
      this.#beginChange()
      this.#isInvalidated = true
      this.#groups.clear()
      this.#changes.clear()
    },
  }

  constructor(invocation: Invocation) {
    this.#invocation = invocation
    this.#record = invocation.request.session
    this.#epoch = this.#record.epoch
    this.#entries = this.#record.entries
    invocation.onSuccess(() => this.#apply())
  }

  /** All values as the handler sees them: other windows of this request may have changed some since it looked. */
  values(): unknown[] {
    return (['window', 'application'] as const).map((scope) => [...this.#open(scope).texts].sort())
  }

  #apply(): void {
    this.#catchUp()
    if (this.#isInvalidated) this.#record.invalidate()
    this.#record.change(this.#changes)
  }

  /** A login may bring entries. What the handler wrote before a logout must not reach the next session. */
  #catchUp(): void {
    const { epoch, entries } = this.#record
    if (entries !== this.#entries) this.#groups.clear()
    if (epoch !== this.#epoch) this.#changes.clear()
    this.#epoch = epoch
    this.#entries = entries
  }

  #open(scope: SessionScope): OpenGroup {
    this.#catchUp()
    const prefix = sessionGroup(this.#invocation, scope)
    let group = this.#groups.get(scope)
    if (!group) {
      const texts = this.#isInvalidated ? new Map<string, string>() : this.#record.readGroup(prefix)
      const changes = [...this.#changes].filter(([name]) => name.startsWith(prefix))
      group = {
        prefix,
        texts: applyChanges(texts, new Map(changes.map(([name, text]) => [nameIn(prefix, name), text]))),
      }
      this.#groups.set(scope, group)
    }
    return group
  }

  #use(scope: SessionScope = 'window'): OpenGroup {
    this.#invocation.uses.session = true
    return this.#open(scope)
  }

  #beginChange(): void {
    const invocation = this.#invocation
    assert(
      invocation.phase !== 'render',
      'The session is read-only in render: write to it in head, an action or an event',
    )
    invocation.assertRunning('A change to the session')
    // A hit in the cache would leave the change out.
    invocation.uses.uncacheable = true
  }

  #set(name: string, value: unknown, scope: SessionScope | undefined): void {
    const { request, window } = this.#invocation
    this.#beginChange()
    toText(name, 'A session name')
    const text: string | undefined = JSON.stringify(value)
    assert(text !== undefined || value === undefined, `Session value "${name}" must be something that JSON can hold`)
    const group = this.#use(scope)
    const before = group.size ?? sizeOfGroup(group.texts)
    const after = before - sizeOfEntry(name, group.texts.get(name)) + sizeOfEntry(name, text)
    assertGrowth(`The session of window "${window.id}"`, before, after, request.runtime.limits.storedBytes)
    group.size = after
    if (text === undefined) group.texts.delete(name)
    else group.texts.set(name, text)
    this.#changes.set(entryName(group.prefix, name), text ?? null)
  }
}

const createSession = (invocation: Invocation): HandlerSession => new HandlerSession(invocation)

export const openSession = (invocation: Invocation): HandlerSession => invocation.once(createSession)

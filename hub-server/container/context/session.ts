import { assert, toText } from '../../../hub-protocol/checks.js'
import type { Session, SessionScope } from '../../definitions/services.js'
import { oncePer } from '../../support/collections.js'
import {
  assertGrowth,
  type Changes,
  entryName,
  groupOf,
  readGroup,
  sizeOfEntry,
  sizeOfGroup,
} from '../records/entries.js'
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
export const createSession = oncePer((invocation: Invocation): Session => {
  const { request, window } = invocation
  const groups = new Map<SessionScope, OpenGroup>()
  const changes: Changes = new Map()
  let isInvalidated = false
  let { epoch } = request.session

  const forget = (): void => {
    groups.clear()
    changes.clear()
  }
  /** What a handler read or wrote before a logout must not reach the next session. */
  const catchUp = (): void => {
    if (epoch !== request.session.epoch) forget()
    epoch = request.session.epoch
  }

  const open = (scope: SessionScope = 'window'): OpenGroup => {
    invocation.uses.session = true
    catchUp()
    const prefix = sessionGroup(invocation, scope)
    const group = groups.get(scope) ?? {
      prefix,
      texts: isInvalidated ? new Map() : readGroup(request.session.entries, prefix),
    }
    groups.set(scope, group)
    return group
  }
  const assertWritable = (): void => {
    assert(
      invocation.phase !== 'render',
      'The session is read-only in render: write to it in head, an action or an event',
    )
    invocation.assertRunning('A change to the session')
    // A hit in the cache would leave the change out.
    invocation.uses.uncacheable = true
  }
  invocation.onSuccess = () => {
    catchUp()
    if (isInvalidated) request.session.invalidate()
    request.session.change(changes)
  }

  const set: Session['set'] = (name, value, scope) => {
    assertWritable()
    toText(name, 'A session name')
    const text: string | undefined = JSON.stringify(value)
    assert(text !== undefined || value === undefined, `Session value "${name}" must be something that JSON can hold`)
    const group = open(scope)
    const before = group.size ?? sizeOfGroup(group.texts)
    const after = before - sizeOfEntry(name, group.texts.get(name)) + sizeOfEntry(name, text)
    assertGrowth(`The session of window "${window.id}"`, before, after, request.runtime.limits.storedBytes)
    group.size = after
    if (text === undefined) group.texts.delete(name)
    else group.texts.set(name, text)
    changes.set(entryName(group.prefix, name), text ?? null)
  }

  return {
    get(name, scope) {
      const text = open(scope).texts.get(name)
      return text === undefined ? undefined : JSON.parse(text)
    },
    getNames: (scope) => [...open(scope).texts.keys()].sort(),
    set,
    remove: (name, scope) => set(name, undefined, scope),
    invalidate() {
      assertWritable()
      isInvalidated = true
      forget()
    },
  }
})

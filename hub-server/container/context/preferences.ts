import { assert, toText } from '../../../hub-protocol/checks.js'
import { copyValues } from '../../../hub-protocol/parameters.js'
import { ReadOnlyException, ValidatorException } from '../../definitions/errors.js'
import type { Preferences, StorablePreferences } from '../../definitions/services.js'
import { inTime } from '../../support/awaitable.js'
import { newGenerations } from '../records/cache-generation.js'
import {
  applyChanges,
  assertGrowth,
  type Changes,
  entryName,
  groupOf,
  type OpenRecord,
  sizeOfGroup,
} from '../records/entries.js'
import type { Invocation } from '../request/invocation.js'

interface Layer {
  record: OpenRecord
  group: string
}

/** The stored layers that the window's mode sees, lowest first. It writes to the last. */
function layersOf({ request, window, mode }: Invocation): Layer[] {
  const layer = (record: OpenRecord, name: string): Layer => ({
    record,
    group: groupOf(name, window.portlet.name, window.id),
  })
  const config = layer(request.pageRecord, 'config')
  const defaults = layer(request.pageRecord, 'defaults')
  const guest = layer(request.pageRecord, 'guest')
  if (mode === 'config') return [config]
  if (mode === 'edit_defaults') return [config, defaults]
  if (mode === 'edit_guest') return [config, guest]
  if (request.userRecord) return [config, defaults, layer(request.userRecord, 'own')]
  return [
    config,
    guest,
    { record: request.session, group: groupOf('own', window.portlet.name, window.id, request.page.id) },
  ]
}

/** Reads the layers with `changes` laid over the last, and writes to `changes`. */
function readLayers({ window, mode }: Invocation, layers: Layer[], changes: Changes): Preferences {
  const texts = layers.map(({ record, group }) => record.readGroup(group))
  const own = applyChanges(texts.at(-1) as Map<string, string>, changes)

  const isLocked = (name: string): boolean => !!window.preferences.get(toText(name, 'A preference name'))?.readOnly
  const isReadOnly = (name: string): boolean => isLocked(name) && mode !== 'config'

  const read = (name: string): string[] | undefined => {
    // What a user stored before a name became read-only no longer counts.
    const text = (isLocked(name) ? texts.slice(0, 1) : texts).findLast((layer) => layer.has(name))?.get(name)
    if (text === undefined) return window.preferences.get(name)?.values.slice()
    return JSON.parse(text) ?? undefined
  }
  const getNames = (): string[] => {
    const stored = texts.flatMap((layer) => [...layer.keys()]).sort()
    return [...new Set([...window.preferences.keys(), ...stored])].filter(read)
  }
  const write = (name: string, text: string | null): void => {
    if (isReadOnly(name)) {
      throw new ReadOnlyException(
        `Preference "${name}" is read-only: only an administrator can change it, in config mode`,
      )
    }
    changes.set(name, text)
    applyChanges(own, new Map([[name, text]]))
  }
  const setValues: Preferences['setValues'] = (name, values) => {
    const given = values === null ? [null] : copyValues(name, values)
    const kept = given.filter((value) => value !== null)
    write(name, JSON.stringify(given.length && !kept.length ? null : kept))
  }

  return {
    getValue: (name: string, fallback?: string) => (read(name)?.[0] ?? fallback) as string,
    getValues: (name: string, fallback?: string[]) => (read(name) ?? fallback) as string[],
    getNames,
    getMap: () => Object.fromEntries(getNames().map((name) => [name, read(name) ?? []])),
    isReadOnly,
    setValue: (name, value) => setValues(name, [value]),
    setValues,
    reset: (name) => write(name, null),
  }
}

function assertStorable(invocation: Invocation): void {
  const { phase, request } = invocation
  assert(
    phase !== 'render' && phase !== 'head',
    `Preferences can't be stored in ${phase}: use an action, an event or a resource`,
  )
  assert(
    request.user?.id === request.firstUserId,
    "Preferences can't be stored after a login or logout in the same request: they are still the earlier user's",
  )
  // A resource may go on using them while it streams.
  if (phase !== 'resource' || invocation.controller.signal.reason?.name === 'TimeoutError')
    invocation.assertRunning('store(), which needs an await,')
}

async function validate(invocation: Invocation, layers: Layer[], changes: Changes): Promise<void> {
  const { definition, limits } = invocation.window.portlet
  const validating = definition.validatePreferences?.(readLayers(invocation, layers, new Map(changes)))
  const failed = (await inTime('validatePreferences', limits, validating)) ?? []
  assert(Array.isArray(failed), 'validatePreferences must return an array of the names that fail, or nothing')
  if (failed.length) throw new ValidatorException(`These preferences are not valid: ${failed.join(', ')}`, failed)
}

async function storeChanges(invocation: Invocation, layers: Layer[], changes: Changes): Promise<void> {
  const { request, window, phase } = invocation
  assertStorable(invocation)
  await validate(invocation, layers, changes)
  assertStorable(invocation)
  if (!changes.size) return
  const { record, group } = layers.at(-1) as Layer
  const texts = record.readGroup(group)
  const before = sizeOfGroup(texts)
  const after = sizeOfGroup(applyChanges(texts, changes))
  assertGrowth(`The preferences of window "${window.id}"`, before, after, request.runtime.limits.storedBytes)
  await record.saveNow(new Map([...changes].map(([name, text]) => [entryName(group, name), text])))
  if (phase === 'resource') await request.pageRecord.saveNow(newGenerations([window]))
}

/** Deletes the preferences that a record holds for these windows. */
export function forgetWindows(record: OpenRecord, ids: readonly string[]): Promise<void> {
  const ends = ids.map((id) => `,${JSON.stringify(id)}]`)
  const names = [...record.entries.keys()].filter((name) => ends.some((end) => name.includes(end)))
  return record.saveNow(new Map(names.map((name) => [name, null])))
}

/** True if the handler sees stored values that not everyone does. */
export function hasPersonalPreferences(invocation: Invocation): boolean {
  const layers = layersOf(invocation).slice(invocation.request.user ? 1 : 2)
  return layers.some(({ record, group }) => record.readGroup(group).size > 0)
}

/** A handler's view of its window's preferences. What it doesn't store is gone with it. */
function createPreferences(invocation: Invocation): StorablePreferences {
  const layers = layersOf(invocation)
  const changes: Changes = new Map()
  let calls = 0
  let lastStore: Promise<void> | undefined

  const store = (): Promise<void> => {
    // A hit in the cache would leave the write out.
    invocation.uses.uncacheable = true
    // A copy, so that nothing gets in behind an async validator's back.
    const stored = new Map(changes)
    const call = ++calls
    const run = async (): Promise<void> => {
      await storeChanges(invocation, layers, stored)
      // A later call, which is waiting its turn, may write other values over these.
      if (call !== calls) return
      for (const [name, text] of stored) if (changes.get(name) === text) changes.delete(name)
    }
    lastStore = lastStore?.then(run, run) ?? run()
    return invocation.watch(lastStore)
  }
  return { ...readLayers(invocation, layers, changes), store }
}

export const openPreferences = (invocation: Invocation): StorablePreferences => invocation.once(createPreferences)

import { check, toText } from '../../hub-protocol/checks.js'
import { copyValues } from '../../hub-protocol/parameters.js'
import { ReadOnlyException, ValidatorException } from '../definitions/errors.js'
import type { StorablePreferences } from '../definitions/services.js'
import { dropCached } from './cache-generation.js'
import { applyChanges, type Changes, checkGrowth, entryName, groupOf, readGroup, sizeOfGroup } from './entries.js'
import type { Invocation } from './invocation.js'
import type { RecordView } from './visit.js'

interface Layer {
  record: RecordView
  group: string
}

/** The stored layers that the window's mode sees, lowest first. It writes to the last. */
function layersOf({ visit, window, mode }: Invocation): Layer[] {
  const layer = (record: RecordView, name: string): Layer => ({
    record,
    group: groupOf(name, window.portlet.name, window.id),
  })
  const config = layer(visit.pageRecord, 'config')
  const defaults = layer(visit.pageRecord, 'defaults')
  const guest = layer(visit.pageRecord, 'guest')
  if (mode === 'config') return [config]
  if (mode === 'edit_defaults') return [config, defaults]
  if (mode === 'edit_guest') return [config, guest]
  if (visit.userRecord) return [config, defaults, layer(visit.userRecord, 'own')]
  return [
    config,
    guest,
    { record: visit.session, group: groupOf('own', window.portlet.name, window.id, visit.view.id) },
  ]
}

/** A handler's view of its window's preferences. What it doesn't store is gone with it. */
export function createPreferences(invocation: Invocation): StorablePreferences {
  const { visit, window, mode, phase } = invocation
  const layers = layersOf(invocation)
  const texts = layers.map(({ record, group }) => readGroup(record.entries, group))
  const top = layers.at(-1) as Layer
  const own = texts.at(-1) as Map<string, string>
  const changes: Changes = new Map()

  const isLocked = (name: string): boolean => !!window.preferences.get(name)?.readOnly
  const isReadOnly = (name: string): boolean => mode !== 'config' && isLocked(name)

  const read = (name: string): string[] | undefined => {
    // What a user stored before a name became read-only no longer counts.
    const text = (isLocked(toText(name, 'A preference name')) ? texts.slice(0, 1) : texts)
      .findLast((layer) => layer.has(name))
      ?.get(name)
    if (text === undefined) return window.preferences.get(name)?.values.slice()
    return JSON.parse(text) ?? undefined
  }
  const getNames = (): string[] => {
    const stored = texts.flatMap((layer) => [...layer.keys()]).sort()
    return [...new Set([...window.preferences.keys(), ...stored])].filter(read)
  }
  const write = (name: string, text: string | null): void => {
    if (isReadOnly(toText(name, 'A preference name'))) {
      throw new ReadOnlyException(
        `Preference "${name}" is read-only: only an administrator can change it, in config mode`,
      )
    }
    changes.set(name, text)
    applyChanges(own, new Map([[name, text]]))
  }
  const setValues: StorablePreferences['setValues'] = (name, values) => {
    const given = values === null ? [null] : copyValues(name, values)
    const kept = given.filter((value) => value !== null)
    write(name, JSON.stringify(given.length && !kept.length ? null : kept))
  }

  const validate = async (): Promise<void> => {
    const failed = await window.portlet.definition.validatePreferences?.(preferences)
    if (failed?.length) throw new ValidatorException(`These preferences are not valid: ${failed.join(', ')}`, failed)
  }
  let isValidating = false

  const preferences: StorablePreferences = {
    getValue: (name: string, fallback?: string) => (read(name)?.[0] ?? fallback) as string,
    getValues: (name: string, fallback?: string[]) => (read(name) ?? fallback) as string[],
    getNames,
    getMap: () => Object.fromEntries(getNames().map((name) => [name, read(name) ?? []])),
    isReadOnly,
    setValue: (name, value) => setValues(name, [value]),
    setValues,
    reset: (name) => write(name, null),
    async store() {
      check(
        phase !== 'render' && phase !== 'head',
        `Preferences can't be stored in ${phase}: use an action, an event or a resource`,
      )
      check(!isValidating, "store() can't be called while the validator runs")
      isValidating = true
      await validate().finally(() => {
        isValidating = false
      })
      // A resource may go on using them while it streams.
      if (phase !== 'resource' || invocation.controller.signal.aborted) invocation.checkRunning('store()')
      if (!changes.size) return
      const before = sizeOfGroup(readGroup(top.record.entries, top.group))
      checkGrowth(
        `The preferences of window "${window.id}"`,
        before,
        sizeOfGroup(own),
        visit.runtime.limits.storedBytes,
      )
      const stored = [...changes]
      await top.record.saveNow(new Map(stored.map(([name, text]) => [entryName(top.group, name), text])))
      for (const [name, text] of stored) if (changes.get(name) === text) changes.delete(name)
      if (phase === 'resource') await dropCached(visit, [window])
    },
  }
  return preferences
}

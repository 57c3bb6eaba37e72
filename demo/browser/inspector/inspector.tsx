import { useStore } from '@nanostores/preact'
import type { RenderState } from 'portlet-hub'
import { texts } from '../texts.js'
import type { Entry, Observations } from './observe.js'

/** What differs from the default state. */
function describe({ parameters, portletMode, windowState }: RenderState): string {
  const parts = Object.entries(parameters).map(([name, values]) => `${name}=${values.join()}`)
  if (portletMode !== 'view') parts.push(`mode:${portletMode}`)
  if (windowState !== 'normal') parts.push(`state:${windowState}`)
  return parts.join(' ')
}

function Log({ name, entries, empty }: { name: string; entries: Entry[]; empty: string }) {
  if (!entries.length) return <p class="muted">{empty}</p>
  return (
    <ul data-log={name}>
      {entries.map(({ key, kind, name, detail }) => (
        <li key={key} data-kind={kind}>
          {kind && <span class="badge">{kind}</span>} <b>{name}</b> <span class="muted">{detail}</span>
        </li>
      ))}
    </ul>
  )
}

export function Inspector({ $busy, $states, $events, $requests }: Observations) {
  const states = Object.entries(useStore($states))
    .map(([name, state], key) => ({ key, kind: '', name, detail: describe(state) }))
    .filter(({ detail }) => detail)
  return (
    <div class="inspector">
      <h3 class="row spread">
        {texts.state} <span class="badge">{useStore($busy) ? texts.busy : texts.idle}</span>
      </h3>
      <Log name="state" entries={states} empty={texts.noState} />
      <h3>{texts.events}</h3>
      <Log name="events" entries={useStore($events)} empty={texts.noEvents} />
      <h3>{texts.requests}</h3>
      <Log name="requests" entries={useStore($requests)} empty={texts.noRequests} />
    </div>
  )
}

import { useStore } from '@nanostores/preact'
import type { PortletInit } from 'portlet-hub'
import { useEffect, useRef, useState } from 'preact/hooks'
import type { Shop } from './shop.js'
import { texts } from './texts.js'

function setFilter(filters: PortletInit, name: string, value: string | undefined, replace = false): Promise<void> {
  return filters.updateState(
    (next) => {
      if (value) next.setValue(name, value)
      else next.remove(name)
      next.remove('page')
    },
    { replace },
  )
}

/** The state runs behind the typing, so the field follows it only when none of its own changes is under way. */
function SearchField({ filters }: Pick<Shop, 'filters'>) {
  const [text, setText] = useState(filters.$state.get().getValue('query') ?? '')
  const pending = useRef(0)
  useEffect(
    () => filters.$state.subscribe((state) => pending.current || setText(state.getValue('query') ?? '')),
    [filters],
  )

  function search(query: string): void {
    setText(query)
    pending.current++
    setFilter(filters, 'query', query, true).finally(() => pending.current--)
  }

  return (
    <input
      type="search"
      aria-label={texts.search}
      placeholder={texts.search}
      value={text}
      onInput={({ currentTarget }) => search(currentTarget.value)}
    />
  )
}

/** Sets the public parameters that the catalogue reads. */
export function Filters({ filters, categories }: Shop) {
  const chosen = useStore(filters.$state).getValue('category')
  return (
    <div class="row wrap filters">
      <SearchField filters={filters} />
      {categories.map(({ id, name }) => (
        <button key={id} type="button" aria-pressed={id === chosen} onClick={() => setFilter(filters, 'category', id)}>
          {name}
        </button>
      ))}
    </div>
  )
}

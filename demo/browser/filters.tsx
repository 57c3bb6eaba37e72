import { useStore } from '@nanostores/preact'
import type { Shop } from './shop.js'
import { texts } from './texts.js'

/** Sets the public parameters that the catalogue reads. */
export function Filters({ filters, categories }: Shop) {
  const state = useStore(filters.$state)

  const set = (name: string, value: string | undefined, replace = false): Promise<void> =>
    filters.updateState(
      (next) => {
        if (value) next.setValue(name, value)
        else next.remove(name)
        next.remove('page')
      },
      { replace },
    )

  return (
    <div class="row wrap filters">
      <input
        type="search"
        aria-label={texts.search}
        placeholder={texts.search}
        value={state.getValue('query') ?? ''}
        onInput={({ currentTarget }) => set('query', currentTarget.value, true)}
      />
      {categories.map(({ id, name }) => (
        <button
          key={id}
          type="button"
          aria-pressed={id === state.getValue('category')}
          onClick={() => set('category', id)}
        >
          {name}
        </button>
      ))}
    </div>
  )
}

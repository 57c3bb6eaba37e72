import { useStore } from '@nanostores/preact'
import { useState } from 'preact/hooks'
import type { Shop } from './shop.js'
import { texts } from './texts.js'

/** The cart portlet's data and actions, with markup of the app's own. */
export function Cart({ cart, $cart }: Shop) {
  const { lines, total } = useStore($cart)
  const [{ message, failure }, setResult] = useState<{ message?: string; failure?: string }>({})

  const run = (action: string, fields = {}): Promise<void> =>
    cart.submit(action, fields).then(
      ({ messages }) => setResult({ message: messages?.[0]?.text }),
      (error: Error) => setResult({ failure: error.message }),
    )

  if (!lines.length) return <p class="empty">{message ?? texts.emptyCart}</p>
  return (
    <div class="cart">
      <ul class="lines">
        {lines.map(({ sku, name, quantity, price }) => (
          <li key={sku}>
            <svg class="drawing" aria-hidden="true">
              <use href={`/assets/pictures.svg#${sku}`} />
            </svg>
            <span class="grow">
              {quantity} × {name}
            </span>
            {price}
            <button
              type="button"
              class="quiet icon"
              aria-label={`${texts.remove}: ${name}`}
              onClick={() => run('remove', { sku })}
            >
              ×
            </button>
          </li>
        ))}
      </ul>
      <p class="portlet-field-error" role="alert">
        {failure}
      </p>
      <div class="row spread total">
        <strong>{total}</strong>
        <button type="button" class="button" onClick={() => run('order')}>
          {texts.order}
        </button>
      </div>
    </div>
  )
}

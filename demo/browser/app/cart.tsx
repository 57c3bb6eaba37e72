import { useStore } from '@nanostores/preact'
import type { PortletParameters } from 'portlet-hub'
import { useState } from 'preact/hooks'
import { texts } from '../texts.js'
import type { Shop } from './shop.js'

/** The cart portlet's data and actions, with markup of the app's own. */
export function Cart({ cart, $cart }: Shop) {
  const { lines, total } = useStore($cart)
  const placed = useStore(cart.$state).getValue('placed')
  const busy = useStore(cart.$busy)
  const [failure, setFailure] = useState('')

  const run = (action: string, parameters: PortletParameters = {}): void => {
    setFailure('')
    cart.action({ 'javax.portlet.action': [action], ...parameters }).catch(({ message }: Error) => setFailure(message))
  }

  if (!lines.length) return <p class="empty">{placed ? `${texts.placed} ${placed}.` : texts.emptyCart}</p>
  return (
    <div class="cart">
      <ul class="lines">
        {lines.map(({ sku, icon, name, quantity, price }) => (
          <li key={sku}>
            <span aria-hidden="true">{icon}</span>
            <span class="grow">
              {quantity} × {name}
            </span>
            {price}
            <button
              type="button"
              class="quiet icon"
              aria-label={`${texts.remove}: ${name}`}
              disabled={busy}
              onClick={() => run('remove', { sku: [sku] })}
            >
              ×
            </button>
          </li>
        ))}
      </ul>
      <p class="field-error" role="alert">
        {failure}
      </p>
      <div class="row spread total">
        <strong>{total}</strong>
        <button type="button" class="button" disabled={busy} onClick={() => run('order')}>
          {texts.order}
        </button>
      </div>
    </div>
  )
}

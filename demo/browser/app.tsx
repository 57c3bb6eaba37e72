import { useStore } from '@nanostores/preact'
import type { VNode } from 'preact'
import { Cart } from './cart.js'
import { Filters } from './filters.js'
import { Link } from './link.js'
import { Panel } from './panel.js'
import { $url } from './router.js'
import { ServerWindow } from './server-window.js'
import type { Shop } from './shop.js'
import { texts } from './texts.js'

function Route(shop: Shop): VNode {
  switch (new URL(useStore($url), location.origin).pathname.replace(/\/$/, '')) {
    case '/app':
      return (
        <Panel title={texts.catalog}>
          <Filters {...shop} />
          <ServerWindow hub={shop.hub} id="catalog" />
        </Panel>
      )
    case '/app/cart':
      return (
        <Panel title={texts.cart}>
          <Cart {...shop} />
        </Panel>
      )
    case '/app/clinic':
      return (
        <Panel title={texts.clinic}>
          <ServerWindow hub={shop.hub} id="clinic" />
        </Panel>
      )
    default:
      return <p class="empty">{texts.notFound}</p>
  }
}

export function App({ shop }: { shop: Shop }) {
  return (
    <>
      <header class="portal-header">
        <a class="portal-name" href="/shop">
          <img src="/assets/icon.svg" alt="" />
          Greenhouse
        </a>
        <nav aria-label={texts.pages}>
          <Link path="/app">{texts.browse}</Link>
          <Link path="/app/cart">
            {texts.cart} <span class="badge">{useStore(shop.$cart).count}</span>
          </Link>
          <Link path="/app/clinic">{texts.clinic}</Link>
        </nav>
        <a class="leave" href="/shop">
          {texts.leave}
        </a>
      </header>
      <main class="portal-main">
        <h1 class="portal-title">App</h1>
        <p class="introduction">{texts.introduction}</p>
        <Route {...shop} />
      </main>
    </>
  )
}

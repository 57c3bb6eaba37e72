import { render } from 'preact'
import { followDeployments } from '../follow-deployments.js'
import { observe } from '../inspector/observe.js'
import { App } from './app.js'
import { openShop } from './shop.js'

const root = document.getElementById('app') as HTMLElement

async function start(): Promise<void> {
  const shop = await openShop()
  render(<App shop={shop} observations={await observe(shop.hub, 'inspector')} />, root)
  if ('hotDeploy' in root.dataset) followDeployments(shop.hub)
}

start().catch(({ message }: Error) =>
  render(
    <p class="empty" role="alert">
      {message}
    </p>,
    root,
  ),
)

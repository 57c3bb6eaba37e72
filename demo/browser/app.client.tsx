import { render } from 'preact'
import { App } from './app.js'
import { openShop } from './shop.js'

const root = document.getElementById('app') as HTMLElement

openShop()
  .then((shop) => render(<App shop={shop} />, root))
  .catch(({ message }: Error) =>
    render(
      <p class="empty" role="alert">
        {message}
      </p>,
      root,
    ),
  )

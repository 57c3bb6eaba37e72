import { createHub, defineClient } from 'portlet-hub'
import { render } from 'preact'
import { Inspector } from './inspector.js'
import { observe } from './observe.js'

// The page has a hub already, and this bundle's copy of the package finds it.
const observations = observe(createHub(), 'inspector')

export default defineClient(async ({ element, signal }) => {
  element.replaceChildren()
  render(<Inspector {...(await observations)} />, element)
  signal.addEventListener('abort', () => render(null, element))
})

import { createHub } from 'portlet-hub'
import { render } from 'preact'
import { Inspector } from './inspector.js'
import { observe } from './observe.js'

const id = document.currentScript?.dataset.window ?? ''
const root = document.getElementById(`${id}-root`) as HTMLElement

// The page has a hub already, and this bundle's copy of the package finds it.
observe(createHub(), id).then((observations) => render(<Inspector {...observations} />, root))

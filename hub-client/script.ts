// The entry point of dist/portlet-hub.core.js.
import { createHub, findPageElement, register } from './document-hub.js'

const scope = globalThis as { portlet?: object }
scope.portlet = Object.assign(scope.portlet ?? {}, { register })

// Started at once, so that Back and Forward work before any client has registered.
if (findPageElement()) createHub()

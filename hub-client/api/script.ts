// The entry point of dist/portlet-hub.core.js.
import { createHub } from './document-hub.js'
import { toRegister } from './hub.js'
import { findPageElement } from './page-model.js'

const scope = globalThis as { portlet?: object }
scope.portlet = Object.assign(scope.portlet ?? {}, { register: toRegister(async (id) => createHub().register(id)) })

// Started at once, so that Back and Forward work before any client has registered.
if (findPageElement()) createHub()

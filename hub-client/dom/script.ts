// The entry point of dist/portlet-hub.js.
import '../api/script.js'
import { findPageElement } from '../api/document-hub.js'
import { PAGE_MODEL } from '../api/hub.js'
import { VERSION } from '../support/version.js'
import { attachView } from './view.js'

const page = findPageElement()?.[PAGE_MODEL]?.[PAGE_MODEL]
// Another version has been reported by now. Links and forms then stay with the browser.
if (page?.version === VERSION) attachView(page)

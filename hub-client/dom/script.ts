// The entry point of dist/portlet-hub.js.
import '../api/script.js'
import { findOwnPage } from '../api/page-model.js'
import { attachView } from './view.js'

const page = findOwnPage()
// Another version has been reported by now. Links and forms then stay with the browser.
if (page) attachView(page)

// The entry point of dist/portlet-hub.js.
import '../script.js'
import { findPageElement } from '../document-hub.js'
import { PAGE_MODEL } from '../hub.js'
import { morphWindow } from './morph-window.js'
import { attachView } from './view.js'

const page = findPageElement()?.[PAGE_MODEL]?.[PAGE_MODEL]
if (page) attachView(page, () => morphWindow)

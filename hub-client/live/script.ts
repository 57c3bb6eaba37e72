// The entry point of the script that a page with live windows loads.
import { findOwnPage } from '../api/page-model.js'
import { LivePage } from './live-page.js'

const page = findOwnPage()
if (page?.description.live) new LivePage(page, page.description.live)

import { Hono } from 'hono'
import { createPortal } from 'portlet-hub/server'
import { sqliteStore } from 'portlet-hub/sqlite'
import { database } from './database.js'
import { progress } from './portlets/progress.js'
import { tasks } from './portlets/tasks.js'

const portal = createPortal({
  title: 'My portal',
  pages: [
    {
      path: '/',
      title: 'Today',
      windows: { tasks, progress },
      layout: [[{ windows: ['tasks'], width: 2 }, 'progress']],
    },
  ],
  stylesheets: [import.meta.resolve('./styles.css')],
  store: sqliteStore(database),
})

export default new Hono().route('/', portal.app).notFound(portal.notFound)

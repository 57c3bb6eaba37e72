import { definePortlet } from 'portlet-hub/server'
import { listTasks } from '../task-table.js'

function count(): { done: number; all: number } {
  const tasks = listTasks()
  return { done: tasks.filter(({ done }) => done).length, all: tasks.length }
}

/** Its client takes over in the browser, and gets new `data` whenever anyone changes a task. */
export const progress = definePortlet({
  name: 'progress',
  title: 'Progress',
  refreshOn: ['tasks'],
  client: import.meta.resolve('./progress.client.ts'),
  data: count,
  render: () => <p>Finished so far: {count().done}</p>,
})

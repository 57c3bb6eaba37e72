import { definePortlet } from 'portlet-hub/server'
import * as z from 'zod'
import { addTask, finishTask, listTasks } from '../task-table.js'

const NewTask = z.object({ title: z.string('Enter a task').trim().min(1, 'Enter a task').max(200) })

/** Plain forms, which work without JavaScript, and without page loads when it is on. */
export const tasks = definePortlet({
  name: 'tasks',
  title: 'Tasks',
  refreshOn: ['tasks'],
  render(c) {
    const form = c.formFor(NewTask, undefined, { name: 'add' })
    return (
      <>
        <ul class="tasks">
          {listTasks().map(({ id, title, done }) => (
            <li>
              {done ? <s>{title}</s> : title}
              {!done && (
                <form method="post" action={c.actionUrl({ name: 'finish', actionParameters: { id } })}>
                  <button type="submit" aria-label={`Finish ${title}`}>
                    Finish
                  </button>
                </form>
              )}
            </li>
          ))}
        </ul>
        <form {...form.attributes}>
          {form.input('title', 'New task')}
          <button type="submit">Add</button>
        </form>
      </>
    )
  },
  action: {
    async add(c) {
      const form = await c.bind(NewTask)
      if (!form.ok) return
      addTask(form.value.title)
      c.broadcast('tasks')
    },
    finish(c) {
      finishTask(Number(c.parameters.getValue('id')))
      c.broadcast('tasks')
    },
  },
})

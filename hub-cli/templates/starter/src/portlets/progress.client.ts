import { defineClient } from 'portlet-hub'
import type { progress } from './progress.js'

export default defineClient<typeof progress>(({ element, $data }) => {
  const bar = Object.assign(document.createElement('progress'), { ariaLabel: 'Finished tasks' })
  const text = document.createElement('p')
  element.replaceChildren(bar, text)
  $data.subscribe(({ done, all }) => {
    bar.value = all && done / all
    text.textContent = `${done} of ${all} finished`
  })
})

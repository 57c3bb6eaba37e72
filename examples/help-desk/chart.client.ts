import Chart from 'chart.js/auto'
import { defineClient } from 'portlet-hub'
import type { chart } from './chart.js'

export default defineClient<typeof chart>(({ element, $data, signal }) => {
  const canvas = element.querySelector('canvas') as HTMLCanvasElement
  const dataset = { label: 'Tickets', data: {} }
  const bars = new Chart(canvas, {
    type: 'bar',
    data: { datasets: [dataset] },
    options: { maintainAspectRatio: false },
  })
  $data.subscribe((counts) => {
    dataset.data = counts
    canvas.ariaLabel = Object.entries(counts).join('; ')
    bars.update()
  })
  signal.addEventListener('abort', () => bars.destroy())
})

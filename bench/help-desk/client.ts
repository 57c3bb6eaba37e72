import Chart from 'chart.js/auto'
import 'htmx.org'

const dataset = { label: 'Tickets', data: {} }
let bars: Chart<'bar', object> | undefined

function draw() {
  const canvas = document.querySelector<HTMLCanvasElement>('#chart canvas')
  if (bars?.canvas !== canvas) {
    bars?.destroy()
    bars = canvas
      ? new Chart(canvas, { type: 'bar', data: { datasets: [dataset] }, options: { maintainAspectRatio: false } })
      : undefined
  }
  dataset.data = JSON.parse(canvas?.parentElement?.dataset.counts ?? '{}')
  if (canvas) canvas.ariaLabel = Object.entries(dataset.data).join('; ')
  bars?.update()
}

draw()
document.addEventListener('htmx:after:swap', draw)

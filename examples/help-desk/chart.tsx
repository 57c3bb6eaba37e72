import { definePortlet } from 'portlet-hub/server'
import { countTickets } from './shared/database.js'

export const chart = definePortlet({
  name: 'By priority',
  publicParameters: ['q'],
  client: import.meta.resolve('./chart.client.ts'),
  data: (c) => countTickets(c.state.getValue('q') ?? ''),
  render: () => (
    <div class="chart">
      <canvas role="img" aria-label="Tickets by priority" />
    </div>
  ),
})

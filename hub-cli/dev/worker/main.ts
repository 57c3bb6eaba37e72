// The entry point of the process in which `portlet-hub dev` runs the app.
import type { Socket } from 'node:net'
import type { Order } from '../messages.js'
import { DevServer } from './dev-server.js'

process.setSourceMapsEnabled(true)
const server = new DevServer()

function obey(order: Order): unknown {
  if (order[0] === 'start') return server.app.start(order[1], order[2], order[3])
  if (order[0] === 'deploy') return server.app.deploy(order[1], order[2])
  return server.show(order[1], order[2], order[3])
}

process.on('message', async (message: Order | 'connection', socket?: unknown) => {
  if (message !== 'connection') process.send?.({ answer: await obey(message) })
  else if (socket) server.serve(socket as Socket)
})
process.on('uncaughtException', (error) => {
  console.error(error)
  server.app.report(error)
})
// The command decides when the app ends, whoever else gets a terminal's signal.
process.on('SIGINT', () => {}).on('SIGTERM', () => {})
process.on('disconnect', () =>
  server
    .close()
    .catch(console.error)
    .finally(() => process.exit()),
)

import type { AddressInfo, Server } from 'node:net'
import { CommandError } from '../support/errors.js'

/** Listens on `PORT` and `HOST`, and resolves to the address to open. Without a host, that is on every interface. */
export function listen(server: Server, defaultHost?: string): Promise<string> {
  const port = process.env.PORT || '3000'
  const host = process.env.HOST || defaultHost
  return new Promise((resolve, reject) => {
    if (!/^\d+$/.test(port) || Number(port) > 65_535)
      throw new CommandError(`PORT is "${port}". Give a number from 0 to 65535.`)
    server.once('error', (error: NodeJS.ErrnoException) =>
      reject(
        new CommandError(
          error.code === 'EADDRINUSE' ? `Port ${port} is in use. Stop what runs there, or set PORT.` : error.message,
        ),
      ),
    )
    server.listen(Number(port), host, () => {
      const name = !host || ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host
      resolve(`http://${name}:${(server.address() as AddressInfo).port}/`)
    })
  })
}

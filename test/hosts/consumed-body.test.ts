import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { expect, onTestFinished, test } from 'vitest'
import { createApp } from './app.js'

type Listener = ReturnType<typeof getRequestListener>

async function inExpress(listener: Listener, parser: express.Handler): Promise<Server> {
  const server = express().use(parser).use(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return server
}

async function inFastify(listener: Listener): Promise<Server> {
  const app = Fastify()
  app.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body))
  app.all('/*', (request, reply) => listener(request.raw, reply.hijack().raw))
  await app.listen({ host: '127.0.0.1', port: 0 })
  return app.server
}

const HOSTS: [string, (listener: Listener) => Promise<Server>][] = [
  ["Express's parser", (listener) => inExpress(listener, express.raw({ type: () => true }))],
  [
    'a logger that drains it',
    (listener) => inExpress(listener, (request, _, next) => void request.resume().on('end', next)),
  ],
  ["Fastify's parser", inFastify],
]

test.each(HOSTS)('a body that %s has read is an error, and no handler gets an empty one', async (_, start) => {
  const errors: any[] = []
  const server = await start(getRequestListener(createApp({ onError: (error) => errors.push(error) }).fetch))
  onTestFinished(() => void server.close().closeAllConnections())
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/portal/p?hub-window=a&hub-do=`
  const form = { 'content-type': 'application/x-www-form-urlencoded' }
  const multipart = new FormData()
  multipart.set('text', 'typed')
  const requests: [string, object][] = [
    ['action', { body: 'text=typed', headers: form }],
    ['action', { body: new Blob(['text=typed']).stream(), headers: form, duplex: 'half' }],
    ['action', { body: multipart }],
    ['resource&hub-id=json', { body: '[1]', headers: { 'content-type': 'application/json' } }],
  ]
  for (const [what, init] of requests) {
    const response = await fetch(url + what, { method: 'POST', redirect: 'manual', ...init })
    expect([response.status, await response.text()]).toEqual([
      500,
      expect.stringContaining("used up the request's body"),
    ])
  }
  expect(errors).toHaveLength(requests.length)
  expect(await (await fetch(`${url}resource&hub-id=actions`)).text()).toBe('0')
})

import { expect, test } from 'vitest'
import { openPortal } from '../state/lab.js'

test("a frame has each request's own title, language and modes, whoever came before", async () => {
  const portlet = { name: 'a', modes: ['view', 'config'], render: () => 'a' }
  const { visitor } = openPortal({
    locales: ['en', 'de'],
    messages: { de: { 'state.minimized': 'Verkleinern' } },
    pages: [{ path: '/:title', windows: ({ pathParameters: { title } }) => ({ a: { portlet, title } }) }],
  })
  const labelsOf = async (login: string, path: string, language = 'en') => {
    const page = await visitor(login).text(path, { headers: { 'accept-language': language } })
    return [...page.matchAll(/aria-label="((?:Configure|Minimize|Verkleinern): \w+)"/g)].map(([, label]) => label)
  }
  for (let round = 0; round < 2; round++) {
    expect(await labelsOf('root+admin', '/one')).toEqual(['Configure: one', 'Minimize: one'])
    expect(await labelsOf('ann', '/one')).toEqual(['Minimize: one'])
    expect(await labelsOf('ann', '/two')).toEqual(['Minimize: two'])
    expect(await labelsOf('ann', '/two', 'de')).toEqual(['Verkleinern: two'])
  }
})

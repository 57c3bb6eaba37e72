import fc from 'fast-check'
import type { ActionContext, ResourceContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { ACTION, bytesOf, MULTIPART_TYPE, partHead, RESOURCE, serveSite, TRANSPORTS } from '../../support/endpoint.js'

async function describeInput({ files, parameters }: ActionContext | ResourceContext) {
  const uploads = files.getNames().flatMap((name) => files.getAll(name).map((file) => ({ name, file })))
  return [
    ...parameters.getNames().map((name) => [name, ...parameters.getValues(name, [])]),
    ...(await Promise.all(uploads.map(async ({ name, file }) => [name, file.name, await file.text()]))),
  ]
}
const resource = async (c: ResourceContext) => Response.json(await describeInput(c))

function formOf(...fields: [string, string | File][]): RequestInit {
  const body = new FormData()
  for (const field of fields) body.append(...field)
  return { method: 'POST', body }
}
const fileOf = (size: number) => new File([new Uint8Array(size)], 'f.bin')

describe.each(TRANSPORTS)('an upload over %s', (over) => {
  it('reaches an action as a Web File with its type and bytes, with and without the hub', async () => {
    const seen: File[] = []
    const site = await serveSite({ a: { action: (c) => seen.push(c.files.get('f')!) } }, { over })
    const bytes = Uint8Array.from({ length: 200_000 }, (_, index) => index)
    const file = new File([bytes], 'a.png', { type: 'image/png' })
    await site.fetch(ACTION, formOf(['f', file]))
    await site.fetch(`${ACTION}&hub-reply=state`, formOf(['hub-call', '{}'], ['f', file]))
    expect(seen.map((each) => [each instanceof File, each.type])).toEqual(Array(2).fill([true, 'image/png']))
    for (const each of seen) expect(Buffer.from(await each.arrayBuffer()).equals(bytes)).toBe(true)
  })

  it.each([
    '报告 ٣ 😀.txt',
    'say "hi"; filename=x.txt',
    '100%25 a+b.txt',
    'items[0]',
    'Annual\u2028report.pdf',
    'a;b=c.txt',
  ])('keeps %s as the name of a file and of a field', async (name) => {
    const site = await serveSite({ a: { resource } }, { over })
    const form = formOf([name, 'é'], [name, new File(['1'], name)], [name, new File([], 'empty')])
    expect(await (await site.fetch(RESOURCE, form)).json()).toEqual([
      [name, 'é'],
      [name, name, '1'],
      [name, 'empty', ''],
    ])
  })

  it('is absent for a file input that was left empty', async () => {
    const site = await serveSite({ a: { resource } }, { over })
    const body = `${partHead('f', '')}\r\n--XX--\r\n`
    expect(await site.text(RESOURCE, { method: 'POST', body, headers: MULTIPART_TYPE })).toBe('[]')
  })

  it.each([
    [[100, 50], 200, '['],
    [[101], 413, 'limits.fileBytes'],
    [[100, 51], 413, 'limits.uploadBytes'],
  ])("of %j bytes under the portlet's own limits gets %i", async (sizes, status, text) => {
    const a = { resource, limits: { fileBytes: 100, uploadBytes: 150 } }
    const site = await serveSite({ a }, { over, limits: { uploadBytes: 10 } })
    const response = await site.fetch(RESOURCE, formOf(...sizes.map((size): [string, File] => ['f', fileOf(size)])))
    expect([response.status, await response.text()]).toEqual([status, expect.stringContaining(text)])
  })
})

describe('a multipart body', () => {
  it('is the same however it is cut into chunks, right at its limits', async () => {
    const content = '\r\n--X\r\r\n-'
    const whole = bytesOf(`${partHead('t')}é\r\n${partHead('f', 'n')}${content}\r\n--XX--\r\n`)
    const limits = { uploadBytes: content.length, formBytes: 4, formFields: 2 }
    const site = await serveSite({ a: { resource, limits } })
    const check = async (cuts: number[]) => {
      const ends = [...cuts.sort((a, b) => a - b), whole.length]
      const body = (ReadableStream as any).from(ends.map((end, at) => whole.slice(ends[at - 1] ?? 0, end)))
      expect(await site.text(RESOURCE, { method: 'POST', body, headers: MULTIPART_TYPE })).toBe(
        JSON.stringify([
          ['t', 'é'],
          ['f', 'n', content],
        ]),
      )
    }
    const examples: [number[]][] = [[[whole.length - 2]], [[...whole.keys()]]]
    await fc.assert(fc.asyncProperty(fc.array(fc.nat(whole.length)), check), { seed: 362, examples })
  })

  it.each(['Multipart/Form-Data; BOUNDARY=XX', 'multipart/form-data; charset=utf-8; boundary="XX"'])(
    'may have the type %s',
    async (type) => {
      const site = await serveSite({ a: { resource } })
      const init = { method: 'POST', body: `${partHead('t')}1\r\n--XX--`, headers: { 'content-type': type } }
      expect(await site.text(RESOURCE, init)).toBe('[["t","1"]]')
    },
  )
})

it.each([
  ['filename="notes\\"', 'notes'],
  ['filename="say \\"hi\\".txt"', 'say "hi".txt'],
  ['filename=bare.txt', 'bare.txt'],
  ['filename="old.txt"; filename*=UTF-8\'\'gr%C3%B6%C3%9Fe.txt', 'größe.txt'],
])('a part with %s is the file %s', async (parameter, name) => {
  const site = await serveSite({ a: { action: (c) => c.state.setValue('name', c.files.get('f')!.name) } })
  const body = `--XX\r\nContent-Disposition: form-data; name="f"; ${parameter}\r\n\r\n1\r\n--XX--\r\n`
  const response = await site.fetch(ACTION, {
    method: 'POST',
    body,
    headers: { 'content-type': 'multipart/form-data; boundary=XX' },
  })
  expect(new URL(response.headers.get('location')!, site.origin).searchParams.get('a.name')).toBe(name)
})

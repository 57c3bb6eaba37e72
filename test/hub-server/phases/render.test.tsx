/** @jsxImportSource hono/jsx */
import { html } from 'hono/html'
import type { PhaseContext, RenderContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import {
  ACTION,
  aborted,
  bodyOf,
  gate,
  RESOURCE,
  readUntil,
  serveSite,
  TRANSPORTS,
  toWindows,
  urlTo,
} from '../../support/endpoint.js'

const Later = async ({ text }: { text: string }) => <i>{text}</i>

describe('markup', () => {
  it.each<[string, () => any, string]>([
    ['a plain string', () => '<b>&', '&lt;b&gt;&amp;'],
    ['a promise of a string', async () => '<b>', '&lt;b&gt;'],
    ['html', () => html`<b>${'<'}</b>`, '<b>&lt;</b>'],
    ['html with a promise', () => html`<b>${Promise.resolve('<')}</b>`, '<b>&lt;</b>'],
    ['JSX', () => <b title={'"'}>{'<'}</b>, '<b title="&quot;">&lt;</b>'],
    ['JSX with an async component', () => <Later text="<" />, '<i>&lt;</i>'],
    ['a promise of a list', async () => [html`<br>`, '<', <Later text="<" />], '<br>&lt;<i>&lt;</i>'],
    ['zero', () => 0, '0'],
    ['nothing', () => {}, ''],
  ])('may be %s', async (_, render, expected) => {
    expect(bodyOf(await (await serveSite({ a: { render } })).text('/p'))).toBe(expected)
  })

  it.each<[string, (c: RenderContext) => any]>([
    ['throws', () => JSON.parse('secret')],
    ['times out', (c) => aborted(c.signal)],
    ['returns a Response', () => new Response('secret')],
  ])('is an error in its own window when the render %s', async (_, render) => {
    const site = await serveSite({ a: { render }, b: {} }, { limits: { handlerMs: 20 } })
    const response = await site.fetch('/p')
    const page = await response.text()
    expect([response.status, bodyOf(page), bodyOf(page, 'b')]).toEqual([200, expect.stringContaining('alert'), 'b'])
    expect(page).not.toContain('secret')
    expect(site.errors.map(({ source }) => [source.phase, source.windowId])).toEqual([['render', 'a']])
  })

  it('comes from windows that render concurrently', async () => {
    const [first, second] = [gate<string>(), gate<string>()]
    const meet = (own: typeof first, other: typeof first) => ({
      render() {
        other.open('met')
        return own.opened
      },
    })
    const page = await (await serveSite({ a: meet(first, second), b: meet(second, first) })).text('/p')
    expect([bodyOf(page), bodyOf(page, 'b')]).toEqual(['met', 'met'])
  })
})

describe('modes and window states', () => {
  const guarded = {
    modes: ['view', 'edit', 'help'],
    modeRoles: { edit: ['editor'] },
    render: (c: RenderContext) => c.state.portletMode,
    action() {},
    resource: () => new Response(),
  }

  it.each([
    ['HELP', 'help'],
    ['edit', 'view'],
    ['undeclared', 'view'],
  ])('in a page URL, the mode %s gives %s', async (mode, shown) => {
    expect(bodyOf(await (await serveSite({ a: guarded })).text(`/p?a:mode=${mode}`))).toBe(shown)
  })

  it.each(['edit', 'undeclared'])('in an action or resource request, the mode %s is refused', async (mode) => {
    const site = await serveSite({ a: guarded })
    for (const url of [urlTo('action', 'a', `a:mode=${mode}`), `${RESOURCE}&a:mode=${mode}`]) {
      const response = await site.post(url)
      expect([response.status, await response.text()]).toEqual([403, expect.stringContaining(`"${mode}"`)])
    }
  })

  it('a render map has one function for each mode', async () => {
    const site = await serveSite({ a: { render: { view: () => 'V', edit: () => 'E' } } })
    expect([bodyOf(await site.text('/p')), bodyOf(await site.text('/p?a:mode=edit'))]).toEqual(['V', 'E'])
  })

  it('a minimized window has only its title bar, and a maximized one leaves the others in the page', async () => {
    const site = await serveSite({ a: { title: 'Apples' }, b: {} })
    const minimized = await site.text('/p?a:state=minimized')
    expect([bodyOf(minimized), minimized.includes('>Apples<')]).toEqual(['', true])
    const maximized = await site.text('/p?a:state=maximized')
    expect([bodyOf(maximized, 'b'), maximized.includes('data-window-state="maximized"')]).toEqual(['b', true])
  })
})

describe('the context', () => {
  const EVERYWHERE = 'namespace request pathParameters signal user locale preferences session state'
  const URLS = 'renderUrl actionUrl resourceUrl renderForm'
  const MEMBERS = {
    action: `${EVERYWHERE} parameters publish redirect files`,
    event: `${EVERYWHERE} publish`,
    head: `${EVERYWHERE} ${URLS}`,
    render: `${EVERYWHERE} ${URLS}`,
    resource: `${EVERYWHERE} ${URLS} parameters files resourceId cacheability`,
  }

  async function visitAll(look: (c: PhaseContext) => void) {
    const a = {
      action: (c: any) => [look(c), c.publish('e')],
      events: { e: look },
      head: look,
      render: look,
      resource: (c: any) => new Response(look(c) as undefined),
    }
    const site = await serveSite(
      {},
      {
        pages: [{ path: '/:id', windows: toWindows({ a }) }],
        user: () => ({ id: 'u1', roles: [] }),
        locale: () => 'de',
      },
    )
    const reply = await site.call(ACTION)
    await site.fetch(`${RESOURCE}&hub-id=one`)
    expect(site.errors).toEqual([])
    return reply
  }

  it("has each phase's members, and none of another phase", async () => {
    const all = [...new Set(Object.values(MEMBERS).join(' ').split(' '))]
    const found: Record<string, string[]> = {}
    await visitAll((c) => {
      found[c.phase] = all.filter((name) => (c as any)[name] !== undefined).sort()
    })
    expect(found).toEqual(Object.fromEntries(Object.entries(MEMBERS).map(([k, v]) => [k, v.split(' ').sort()])))
  })

  it('tells every phase about the request', async () => {
    const seen: unknown[] = []
    await visitAll(({ namespace, request, pathParameters, signal, user, locale }) => {
      seen.push([namespace, request instanceof Request, pathParameters, signal.aborted, user?.id, locale])
    })
    expect(seen).toEqual(Array(5).fill(['a', true, { id: 'p' }, false, 'u1', 'de']))
  })

  it('keeps a change of state from an action or an event only', async () => {
    const reply = await visitAll((c) => (c.state as any).setValue(c.phase, '1'))
    expect(reply.state).toBe('a.action=1&a.event=1')
  })
})

describe.each(TRANSPORTS)('a slow window over %s', (over) => {
  it('follows the rest of the page in the same response, as plain markup', async () => {
    const slow = gate<string>()
    const site = await serveSite({ a: { render: () => slow.opened }, b: {} }, { over, limits: { slowWindowMs: 1 } })
    const reader = (await site.fetch('/p')).body!.getReader()
    expect(await readUntil(reader, 'portlet-hub-end-b')).not.toContain('portlet-hub-end-a')
    slow.open('late')
    const rest = await readUntil(reader, '</html>')
    expect([bodyOf(rest), rest.includes('<script')]).toEqual(['late', false])
  })
})

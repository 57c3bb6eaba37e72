import type { RenderContext, ResourceContext } from 'portlet-hub/server'
import { describe, expect, it } from 'vitest'
import { bodyOf, gate, RESOURCE, serveSite, urlTo } from '../../support/endpoint.js'

const STATE = '*.topic=t&a.one=1&a.two=2&b.q=x'

/** A site, and window a's render context in the given page state. */
async function renderAt(state = STATE, options = {}) {
  const context = gate<RenderContext>()
  const a = {
    modes: ['view', 'edit'],
    publicParameters: { local: 'topic' },
    render: context.open,
    action: { save: (c: any) => c.state.setValue('saved', c.parameters.getValues('id')) },
    resource: (c: ResourceContext) =>
      Response.json([c.resourceId, c.cacheability, c.parameters.getValues('id'), c.state]),
  }
  const site = await serveSite({ a, b: {} }, options)
  await site.fetch(`/p?${state}`)
  return { site, c: await context.opened }
}

const stateOf = (url: string) => url.replace(/^\/p\?|&?hub-.*/g, '')
const controlOf = (url: string) => url.slice(url.indexOf('hub-'))

describe('renderUrl', () => {
  it.each<[object, string]>([
    [{}, '*.topic=t&b.q=x'],
    [{ copy: 'none' }, 'b.q=x'],
    [{ copy: 'all' }, STATE],
    [{ copy: 'all', parameters: { one: undefined, local: undefined } }, 'a.two=2&b.q=x'],
    [{ parameters: { local: 'u', list: ['b', 'a'] } }, '*.topic=u&a.list=b&a.list=a&b.q=x'],
    [{ copy: 'none', parameters: { nil: null, none: [], empty: '' } }, 'a.empty=&a.nil=*null&a.none=*none&b.q=x'],
    [{ mode: 'EDIT', windowState: 'maximized' }, '*.topic=t&a:mode=edit&a:state=maximized&b.q=x'],
    [{ mode: 'view', windowState: 'normal' }, '*.topic=t&b.q=x'],
  ])('with %j leads to %s', async (options, state) => {
    expect(stateOf((await renderAt()).c.renderUrl(options))).toBe(state)
  })

  it('keeps the mode and the window state unless it sets them', async () => {
    const { c } = await renderAt('a:mode=edit&a:state=maximized')
    expect(stateOf(c.renderUrl({ copy: 'none' }))).toBe('a:mode=edit&a:state=maximized')
  })

  it('says which window made it and what it sets or removes', async () => {
    const { c } = await renderAt()
    expect(controlOf(c.renderUrl({ copy: 'all', parameters: { one: undefined, local: 'u' }, mode: 'edit' }))).toBe(
      'hub-window=a&hub-copy=all&hub-set=a.one&hub-set=a:mode&hub-set=*.topic',
    )
  })

  it('ends in its fragment, encoded', async () => {
    expect((await renderAt()).c.renderUrl({ fragment: 'é "x"' })).toMatch(/[^#]#%C3%A9%20%22x%22$/)
  })

  it('sends a visitor to the login first when it is authenticated', async () => {
    const authenticate = (_: unknown, back: string) => `/login?back=${back}`
    const { c, site } = await renderAt('b.q=x', { authenticate })
    const response = await site.fetch(c.renderUrl({ authenticated: true }))
    expect(response.headers.get('location')).toBe('/login?back=http://localhost/p?b.q=x')
  })

  it.each<[object, string]>([
    [{ mode: 'help' }, 'no portlet mode "help"'],
    [{ windowState: 'huge' }, 'no window state "huge"'],
    [{ copy: 'some' }, '"copy" must be'],
    [{ parameters: { page: true } }, '"page" must be a string'],
    [{ parameters: 'page=2' }, 'must be an object'],
  ])('throws for %j', async (options, message) => {
    const { c } = await renderAt()
    expect(() => c.renderUrl(options)).toThrow(message)
  })
})

describe('actionUrl', () => {
  it('carries render parameters, the name and action parameters', async () => {
    const { c, site } = await renderAt()
    const url = c.actionUrl({
      name: 'save',
      parameters: { page: '2' },
      mode: 'edit',
      actionParameters: { id: ['&', null] },
    })
    expect((await site.post(url)).headers.get('location')).toBe(
      '/p?*.topic=t&a.page=2&a.saved=%26&a.saved=*null&a:mode=edit&b.q=x',
    )
  })
})

describe('resourceUrl', () => {
  const own = { parameters: { local: ['t'], one: ['1'] }, portletMode: 'edit', windowState: 'normal' }

  it.each([
    [undefined, '*.topic=t&a.one=1&a:mode=edit&b.q=x', own],
    ['cacheLevelPortlet', '*.topic=t&a.one=1&a:mode=edit', own],
    ['cacheLevelFull', '', { parameters: {}, portletMode: 'view', windowState: 'normal' }],
  ] as const)('at %s holds the state %j', async (cacheability, query, state) => {
    const { c, site } = await renderAt('*.topic=t&a.one=1&a:mode=edit&b.q=x')
    const url = c.resourceUrl({ id: 'é/1', parameters: { id: '7' }, cacheability })
    expect(stateOf(url)).toBe(query)
    expect(await (await site.fetch(url)).json()).toEqual(['é/1', cacheability ?? 'cacheLevelPage', ['7'], state])
  })

  it.each([
    ['cacheLevelFull', ['same level', 'cacheLevelFull'], {}],
    ['cacheLevelPortlet', ['same level', 'cacheLevelFull', 'cacheLevelPortlet'], { n: ['1'] }],
  ])('a resource at %s may make only %j', async (level, allowed, parameters) => {
    const context = gate<ResourceContext>()
    const site = await serveSite({ a: { resource: (c) => new Response(context.open(c) as undefined) } })
    await site.fetch(`${RESOURCE}&hub-cache=${level}&a.n=1`)
    const c = await context.opened
    const levels = ['cacheLevelFull', 'cacheLevelPortlet', 'cacheLevelPage'] as const
    const { renderUrl, actionUrl, renderForm, resourceUrl } = c
    const makers = [
      ...Object.entries({ renderUrl, actionUrl, renderForm, 'same level': resourceUrl }),
      ...levels.map((cacheability) => [cacheability, () => resourceUrl({ cacheability })] as const),
    ]
    for (const [name, make] of makers) {
      if (allowed.includes(name)) expect(make()).toContain('hub-cache=')
      else expect(make, name).toThrow('lacks the')
    }
    expect(c.state.parameters).toEqual(parameters)
  })
})

describe('a GET form', () => {
  it("keeps the page state, and its fields become the window's render parameters", async () => {
    const { c, site } = await renderAt()
    const { action, fields } = c.renderForm()
    const [, name, value] = /name="(.*?)" value="(.*?)"/.exec(`${fields}`)!
    const query = `${new URLSearchParams({ [name!]: value!.replaceAll('&amp;', '&') })}&q=é&q=2&local=u&hub-do=action`
    const response = await site.fetch(`${action}?${query}`)
    expect(response.headers.get('location')).toBe('/p?*.topic=u&a.hub-do=action&a.q=%C3%A9&a.q=2&b.q=x')
  })
})

describe("a page's address", () => {
  it('is the same for equal states, without defaults or foreign parameters', async () => {
    const site = await serveSite({ a: { action() {}, publicParameters: ['t'] }, b: { publicParameters: ['t'] } })
    for (const state of ['b.y=2&a.x=1&*.t=3', 'utm_source=m&*.t=3&a:mode=view&a.x=1&b:state=NORMAL&b.y=2']) {
      expect((await site.post(urlTo('action', 'a', state))).headers.get('location')).toBe('/p?*.t=3&a.x=1&b.y=2')
    }
  })

  it('grows by under 80 characters for two short parameters on a 20-window page', async () => {
    const others = Object.fromEntries(Array.from({ length: 19 }, (_, index) => [`window${index}`, {}]))
    const context = gate<RenderContext>()
    await (await serveSite({ ...others, catalog: { render: context.open } })).fetch('/p')
    const url = (await context.opened).renderUrl({ parameters: { page: '2', sort: 'name' } })
    expect(url.length - '/p'.length).toBeLessThan(80)
  })

  it.each(['utm_source=x', 'removed.n=2', 'removed:mode=edit', '%', 'a.x=%E0%A4', '=&&.&:&*', 'hub-window=gone'])(
    'still works with %s in it',
    async (noise) => {
      const site = await serveSite({ a: { render: (c) => c.state.getValue('n') } })
      expect(bodyOf(await site.text(`/p?${noise}&a.n=1`))).toBe('1')
    },
  )
})

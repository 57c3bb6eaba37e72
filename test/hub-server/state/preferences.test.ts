import { ReadOnlyException } from 'portlet-hub/server'
import { describe, expect, test } from 'vitest'
import { openLab, spyStore, stopClock } from './lab.js'

const preferences = { size: ['10'], tags: ['a', 'b'], region: { values: ['eu'], readOnly: true } }
const defaults = { size: ['10'], tags: ['a', 'b'], region: ['eu'] }

describe('reading and writing', () => {
  const browser = () => openLab({ preferences }).browser('ann')

  test('getters give the defaults, and the fallback for a missing name', () =>
    browser().render(({ preferences: p }) => {
      expect([p.getValue('tags'), p.getValue('nope'), p.getValue('nope', 'x')]).toEqual(['a', undefined, 'x'])
      expect([p.getValues('tags'), p.getValues('nope'), p.getValues('nope', [])]).toEqual([['a', 'b'], undefined, []])
      expect(p.getNames()).toEqual(['size', 'tags', 'region'])
      expect(['size', 'region', 'nope'].map(p.isReadOnly)).toEqual([false, true, false])
    }))

  test('what goes in and what comes out are copies', () =>
    browser().action(({ preferences: p }) => {
      const given = ['1']
      p.setValues('size', given)
      for (const values of [given, p.getMap().tags!, p.getMap().size!, p.getValues('tags')!]) values.push('!')
      expect(p.getMap()).toEqual({ ...defaults, size: ['1'] })
    }))

  test.each(['undeclared', '', '__proto__', 'constructor', 'a"]\u0000😀'])(
    '%j is a name like any other',
    async (name) => {
      const ann = browser()
      expect(await ann.render((c) => c.preferences.getValue(name))).toBeUndefined()
      await ann.store({ [name]: `${name}\u0000` })
      expect(Object.entries(await ann.preferences())).toContainEqual([name, [`${name}\u0000`]])
    },
  )

  test('a null reads as missing, unlike an empty text or list', async () => {
    const ann = browser()
    await ann.action(({ preferences: p }) => {
      p.setValue('size', null)
      p.setValues('tags', null)
      p.setValue('text', '')
      p.setValues('list', [])
      return p.store()
    })
    await ann.render(({ preferences: p }) => {
      expect([p.getValue('size', 'x'), p.getValues('tags', ['y'])]).toEqual(['x', ['y']])
      expect(p.getMap()).toEqual({ region: ['eu'], text: [''], list: [] })
    })
  })

  test('a name or value that is no string is refused', () =>
    browser().action(({ preferences: p }) => {
      expect(() => p.setValue('size', 5 as never)).toThrow('A value of "size" must be a string')
      expect(() => p.setValues('size', 'x' as never)).toThrow('must be an array of strings')
      for (const call of [p.getValue, p.isReadOnly, p.reset])
        expect(() => call(null as never)).toThrow('A preference name must be a string')
    }))
})

describe('layers', () => {
  const config = { mode: 'config' }

  test("the window's lie over the portlet's, an administrator's over those, and the user's on top", async () => {
    const lab = openLab(
      { preferences: { p: ['portlet'], w: ['portlet'], c: ['portlet'], u: ['portlet'] } },
      (portlet) => ({
        pages: [
          { path: '/', windows: { a: { portlet, preferences: { w: ['window'], c: ['window'], u: ['window'] } } } },
        ],
      }),
    )
    const [ann, root] = [lab.browser('ann'), lab.browser('root+admin')]
    await ann.store({ u: 'user' }, { mode: 'edit' })
    await root.store({ c: 'admin', u: 'admin' }, config)
    expect(await ann.preferences()).toEqual({ p: ['portlet'], w: ['window'], c: ['admin'], u: ['user'] })

    const reset = (who: typeof ann, place = {}) =>
      who.action((c) => {
        c.preferences.reset('u')
        return c.preferences.store().then(() => c.preferences.getValue('u'))
      }, place)
    expect(await reset(ann)).toBe('admin')
    expect((await ann.preferences()).u).toEqual(['admin'])
    expect(await reset(root, config)).toBe('window')
    expect((await ann.preferences()).u).toEqual(['window'])
  })

  test("edit_defaults sets users' starting values, and edit_guest visitors'", async () => {
    const lab = openLab()
    const root = lab.browser('root+admin')
    await root.store({ x: 'config', y: 'config' }, config)
    await root.store({ x: 'defaults' }, { mode: 'edit_defaults' })
    await root.store({ x: 'guest' }, { mode: 'edit_guest' })
    for (const [who, x] of [
      [lab.browser('ann'), 'defaults'],
      [lab.browser(), 'guest'],
    ] as const) {
      expect(await who.preferences()).toEqual({ x: [x], y: ['config'] })
      await who.store({ x: 'own' })
      expect((await who.preferences()).x).toEqual(['own'])
    }
  })

  test.each(['config', 'edit_defaults', 'edit_guest'])("%s doesn't show the administrator's own", async (mode) => {
    const root = openLab().browser('root+admin')
    await root.store({ x: 'own' })
    expect(await root.preferences({ mode })).toEqual({})
  })

  test.each(['view', 'edit', 'about', 'preview'])("%s reads and writes the user's own", async (mode) => {
    const lab = openLab()
    const root = lab.browser('root+admin')
    await root.store({ x: 'own' }, { mode })
    expect(await root.render((c) => [c.state.portletMode, c.preferences.getValue('x')], { mode })).toEqual([
      mode,
      'own',
    ])
    expect(await lab.browser('ann').preferences()).toEqual({})
  })

  test('an action that leaves config mode still stores there', async () => {
    const lab = openLab()
    await lab.browser('root+admin').action((c) => {
      c.state.setPortletMode('view')
      c.preferences.setValue('x', 'config')
      return c.preferences.store()
    }, config)
    expect(await lab.browser('ann').preferences()).toEqual({ x: ['config'] })
  })
})

describe('a read-only name', () => {
  test.each(['view', 'edit', 'edit_defaults', 'edit_guest'])('throws in %s', (mode) =>
    openLab({ preferences })
      .browser('root+admin')
      .action(
        ({ preferences: p }) => {
          for (const change of [
            () => p.setValue('region', 'us'),
            () => p.setValues('region', []),
            () => p.reset('region'),
          ])
            expect(change).toThrow(ReadOnlyException)
          expect(p.getValue('region')).toBe('eu')
        },
        { mode },
      ),
  )

  test('changes for everyone in config mode', async () => {
    const lab = openLab({ preferences })
    await lab.browser('root+admin').store({ region: 'us' }, { mode: 'config' })
    expect((await lab.browser().preferences()).region).toEqual(['us'])
  })

  test('ignores what a user stored before it was read-only', async () => {
    const store = spyStore()
    await openLab({}, { store }).browser('ann').store({ region: 'us' })
    expect(await openLab({ preferences }, { store }).browser('ann').preferences()).toEqual(defaults)
  })
})

describe('whose they are', () => {
  test('they are kept by user, page and window, and follow the user to another browser', async () => {
    const lab = openLab()
    await lab.browser('ann').store({ x: '1' })
    const ann = lab.browser('ann')
    expect(await ann.preferences()).toEqual({ x: ['1'] })
    expect(await ann.preferences({ window: 'b' })).toEqual({})
    expect(await ann.preferences({ url: '/other' })).toEqual({})
    expect(await lab.browser('bob').preferences()).toEqual({})
    expect(await lab.browser().preferences()).toEqual({})
  })

  test("they follow a page's id to a new path, but don't pass to another portlet in the same window", async () => {
    const store = spyStore()
    const at = (name: string, path: string) =>
      openLab({ name }, (a) => ({ store, pages: [{ id: 'home', path, windows: { a } }] })).browser('ann')
    await at('first', '/').store({ x: '1' })
    expect(await at('first', '/moved').preferences({ url: '/moved' })).toEqual({ x: ['1'] })
    expect(await at('second', '/').preferences()).toEqual({})
  })

  test('a visitor has their own, by page and window, for the life of the session', async () => {
    const wait = stopClock()
    const lab = openLab()
    const [idle, leaving] = [lab.browser(), lab.browser()]
    await idle.store({ x: 'idle' })
    await leaving.store({ x: 'leaving' })
    expect([await idle.preferences(), await leaving.preferences()]).toEqual([{ x: ['idle'] }, { x: ['leaving'] }])
    expect([await idle.preferences({ window: 'b' }), await idle.preferences({ url: '/other' })]).toEqual([{}, {}])
    await leaving.action((c) => c.session.invalidate())
    expect(await leaving.preferences()).toEqual({})
    wait(30 * 60)
    expect(await idle.preferences()).toEqual({})
  })
})

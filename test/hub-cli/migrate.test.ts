import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { listFiles } from '../../hub-cli/support/files.js'
import {
  type Files,
  folderWith,
  linkPackages,
  runCommand,
  runProgram,
  START,
  startForTest,
  typeErrorsOf,
  writeAll,
} from '../support/command.js'
import { Visitor } from '../support/visitor.js'
import { ANNOTATED, HOSTILE, inFolder, LIFERAY, NASTY, OSGI, portlet, portletXml, SPRING } from './java-samples.js'

vi.setConfig({ testTimeout: 120_000 })

describe('a folder of many projects', () => {
  const folder = mkdtempSync(join(tmpdir(), 'portlet-hub-migrate-'))
  const project = join(folder, 'new')
  const read = (path: string) => readFileSync(join(project, path), 'utf8')
  let result: Awaited<ReturnType<typeof runCommand>>
  /** By `application/portlet`, as JSON with `true` for a function. */
  let portlets: Record<string, any>

  beforeAll(async () => {
    const broken = { 'broken/WEB-INF/portlet.xml': '<portlet-app>\n<portlet>', 'outside.css': 'hunter2' }
    const sources = {
      canteen: LIFERAY,
      modules: OSGI,
      shop: ANNOTATED,
      'a/login': SPRING,
      'b/login': SPRING,
      "it's `odd`": HOSTILE,
    }
    writeAll(
      join(folder, 'old'),
      Object.assign(broken, ...Object.entries(sources).map(([name, files]) => inFolder(name, files))),
    )
    writeAll(folder, { 'elsewhere/secret.css': 'hunter2' })
    symlinkSync(join(folder, 'elsewhere'), join(folder, 'old/canteen/docroot/linked'))
    symlinkSync(join(folder, 'elsewhere/secret.css'), join(folder, 'old/canteen/docroot/linked.css'))
    result = await runCommand(folder, 'migrate', 'old', 'new')
    const applications = listFiles(join(project, 'src/portlets'))
      .filter((path) => path.endsWith('index.ts'))
      .map((path) => `./src/portlets/${path}`)
    const program = `const all = await Promise.all(${JSON.stringify(applications)}.map((path) => import(path)))
      const pairs = all.flatMap(({ application: { name, portlets } }) => portlets.map((each) => [name + '/' + each.name, each]))
      console.log(JSON.stringify(Object.fromEntries(pairs), (_, value) => typeof value === 'function' || value))`
    const { output } = await runProgram(linkPackages(project), process.execPath, [
      '--import',
      'tsx',
      '--input-type=module',
      '--eval',
      program,
    ])
    portlets = JSON.parse(output)
  })
  afterAll(() => rmSync(folder, { recursive: true }))

  test('gives every portlet outside tests and build output, and reports the project that is broken', () => {
    expect(Object.keys(portlets).filter((name) => !name.startsWith('it-s'))).toEqual([
      'canteen/menu',
      'canteen/1',
      'login--2/jobs',
      'login/jobs',
      'shop/cart',
      'shop/bean',
      'web/b_Nameless',
      'web/a_News',
    ])
    expect(result).toEqual({
      code: 0,
      output: expect.stringMatching(/broken couldn't be read.*portlet.xml: Mistake at line 2/),
    })
    expect(read('MIGRATION.md')).toContain('broken/WEB-INF/portlet.xml: Mistake')
  })

  test("gives Liferay's settings, and each portlet its own handlers", () => {
    const { render, action, resource, ...menu } = portlets['canteen/menu']
    expect(menu).toMatchObject({
      title: { en: 'Lunch', de: 'Menü' },
      category: 'Food',
      roles: ['Administrator'],
      roleLinks: { boss: 'Power User' },
    })
    expect([render, action, resource].map(Object.keys)).toEqual([
      ['view', 'config'],
      ['order', 'wipe', 'cancel'],
      ['default', 'export'],
    ])
    expect([portlets['canteen/1'].action, portlets['canteen/1'].category]).toEqual([{ pay: true }, false])
    expect(read('src/portlets/canteen/menuPortlet.ts')).toContain(
      "order: (c) => todo.action(c, 'canteen/docroot/WEB-INF/src/test/MenuPortlet.java:3')",
    )
  })

  test('reads components, annotations and controllers', () => {
    expect(portlets).toMatchObject({
      'web/a_News': {
        title: 'News & é',
        category: 'Sample',
        roles: ['Administrator'],
        render: { help: true },
        action: { '/news/save': true },
        events: { posted: true },
        eventNames: { posted: '{urn:news}posted' },
        publicParameters: { tag: 'tag' },
      },
      'shop/cart': {
        title: { en: 'Cart', fr: 'Panier' },
        preferences: { size: { values: ['5'], readOnly: true } },
        render: { edit: true },
        action: { add: true },
      },
      'shop/bean': { events: { added: true }, eventNames: { added: '{urn:shop}added' } },
      'login/jobs': { action: { hire: true }, resource: { cv: true } },
    })
  })

  test('keeps names and texts as text', () => {
    const { name, preferences } = portlets[`it-s-odd/${NASTY}`]
    expect([name, Object.entries(preferences)]).toEqual([NASTY, [['__proto__', [NASTY]]]])
  })

  test('publishes only allowed files, and follows no link', () => {
    expect(listFiles(join(project, 'public'))).toEqual([
      'static/canteen/css/menu.css',
      'static/canteen/js/empty.js',
      'static/web/logo.png',
    ])
    expect(listFiles(join(project, 'src')).filter((path) => read(`src/${path}`).includes('hunter2'))).toEqual([])
  })

  test.each([
    ["Liferay's services", 'MenuPortlet.java:3`: `DishLocalServiceUtil'],
    ['Make it a form', 'menu/view.jsp:2'],
    ['Take the namespace off', 'menu/view.jsp:3'],
    ['AUI', 'menu/view.jsp:3'],
    ['is missing, so the portlet', 'liferay-portlet.xml:4'],
    ['is empty', 'liferay-portlet.xml:5'],
    ['need a login', '/staff/*'],
    ["wasn't read", 'docroot/linked.css'],
  ])('MIGRATION.md has "%s" at %s', (advice, place) => {
    expect(
      read('MIGRATION.md')
        .split(/^- /m)
        .find((item) => item.includes(advice)),
    ).toContain(place)
  })

  test('type-checks, passes its own test, and keeps its guards', async () => {
    expect(await typeErrorsOf(project)).toBe('')
    expect(await runProgram(project, process.execPath, ['node_modules/vitest/vitest.mjs', 'run'])).toMatchObject({
      code: 0,
    })
    expect(await runCommand(project, 'build')).toMatchObject({ code: 0 })
    const visit = async (env: NodeJS.ProcessEnv, role: string) => {
      const { origin } = await startForTest(project, START, env)
      const who = new Visitor((url, init) => fetch(origin + url, init))
      await who.post('/login?hub-window=login&hub-do=action', { role })
      return who
    }
    const admin = await visit({ TRIAL_LOGIN: '1' }, '0')
    expect((await admin.text('/')).match(/<li><a href/g)).toHaveLength(6)
    expect(await admin.window('/canteen?menu.mvcPath=/menu/edit.jsp', 'menu')).toMatch(/class="lunch".*menu\/edit.jsp/)
    const statusOf = async (name: string) =>
      (await admin.post(`/canteen?hub-window=menu&hub-do=action&hub-param.javax.portlet.action=${name}`)).status
    expect([await statusOf('order'), await statusOf('wipe')]).toEqual([303, 404])
    expect(await admin.text('/static/canteen/css/menu.css')).toContain('green')

    const stranger = await visit({}, '0')
    stranger.cookies.set('trial-roles', '0')
    expect([await stranger.window('/canteen', 'menu'), await stranger.window('/canteen', 'window_1')]).toEqual([
      undefined,
      expect.any(String),
    ])
  })
})

test("Pluto's pages come first, and a portlet that they leave out gets a page", async () => {
  const folder = folderWith({
    'old/WEB-INF/portlet.xml': portletXml(portlet('menu'), portlet('spare')),
    'old/WEB-INF/pluto-portal-driver-config.xml':
      '<render-config default="Lunch"><page name="Lunch"><portlet context="/x" name="menu"/><portlet context="/x" name="gone"/></page></render-config>',
  })
  await runCommand(folder, 'migrate', 'old', 'new')
  expect(readFileSync(join(folder, 'new/src/pages.ts'), 'utf8')).toMatch(
    /'\/lunch'.*home: true.*menu: 'old\/menu'.*'\/old'.*spare/s,
  )
  expect(readFileSync(join(folder, 'new/MIGRATION.md'), 'utf8')).toContain('x/gone')
})

describe('guards', () => {
  const spring = (name: string) =>
    portlet(
      name,
      '<portlet-class>DispatcherPortlet</portlet-class><supports><portlet-mode>edit</portlet-mode></supports>',
    )
  const mapping = (name: string, pattern: string) =>
    `<filter-mapping><filter-name>${name}</filter-name><url-pattern>${pattern}</url-pattern></filter-mapping>`
  async function migrated(files: Files) {
    const folder = folderWith(inFolder('old', files))
    await runCommand(folder, 'migrate', 'old', 'new')
    return { project: join(folder, 'new'), read: (path: string) => readFileSync(join(folder, 'new', path), 'utf8') }
  }

  test('a servlet filter that may be one keeps its files private', async () => {
    const { project, read } = await migrated({
      'WEB-INF/portlet.xml': portletXml(portlet('menu')),
      'WEB-INF/web.xml': `<web-app>${mapping('encoding', '/*')}${mapping('gate', '/staff/*')}${mapping('springSecurityFilterChain', '*.pdf')}</web-app>`,
      'open.css': 'a',
      'staff/closed.css': 'a',
      'pay.pdf': 'a',
    })
    expect(listFiles(join(project, 'public'))).toEqual(['static/old/open.css'])
    expect(read('MIGRATION.md')).toMatch(/servlet filter may guard.*\n.*\/staff\/\*.*\n.*\*\.pdf/)
  })

  test('each of several methods for one action keeps its own, in whichever module it is', async () => {
    const { project, read } = await migrated({
      'web/src/main/webapp/WEB-INF/portlet.xml': portletXml(spring('pets'), spring('vets'), spring('lost')),
      'web/src/main/webapp/WEB-INF/pets-portlet.xml': '<beans><component-scan base-package="pets"/></beans>',
      'web/src/main/webapp/WEB-INF/vets-portlet.xml': `<beans><bean><property name="portletModeParameterMap"><map><entry key="view"><map><entry key="list"/></map></entry></map></property></bean>
        <bean><property name="authorizedRoles"><list><value>vet</value></list></property></bean></beans>`,
      'core/src/main/java/pets/View.java': `package pets; @Controller @RequestMapping("VIEW") @Secured(RoleConstants.POWER_USER) public class View {
        @RenderMapping public String list() {}
        @PermitAll @ActionMapping(params = "op=drop") public void one() {}
        @PreAuthorize("hasRole('a') or hasRole('b')") @ActionMapping(params = {"op=drop", "all=true"}) public void all() {}
        @PreAuthorize("isAuthenticated()") @ActionMapping("own") public void own() {}
        @PostAuthorize("!hasRole('banned')") @ResourceMapping("photo") public void photo() {} }`,
      'core/src/main/java/pets/Edit.java': `package pets; @Controller @RequestMapping("EDIT") public class Edit {
        @Secured("editor") @ActionMapping(params = "op=drop") public void drop() {} }`,
    })
    const pets = read('src/portlets/web/petsPortlet.ts').replace(/\s+/g, ' ')
    expect(pets).toContain("roles: ['Power User']")
    expect(pets).toContain(
      "c.parameters.getValue('all') === 'true') { requireRole(c, 'a', 'b') return todo.action(c, 'core/src/main/java/pets/View.java:4') }",
    )
    expect(pets).toContain(
      "=== 'edit') { requireRole(c, 'editor') return todo.action(c, 'core/src/main/java/pets/Edit.java:2') } return todo.action(c, 'core/src/main/java/pets/View.java:3')",
    )
    expect(pets).toContain("own(c) { requireRole(c, 'User')")
    expect(read('src/portlets/web/vetsPortlet.ts')).toMatch(/roles: \['vet'\].*getValue\('action'\) === 'list'/s)
    expect(read('MIGRATION.md')).toMatch(/no plain role.*\n.*View.java:6/)
    expect(read('MIGRATION.md')).toMatch(/No controller.*\n.*`lost`/)
    expect(await typeErrorsOf(linkPackages(project))).toBe('')
  })

  test("Liferay's constants count, and what is not read is listed", async () => {
    const component = (properties: string, service: string) =>
      `@Component(property = {${properties}}, service = ${service}.class)`
    const { read } = await migrated({
      'src/main/java/Me.java': `${component('"javax.portlet.name=me"', 'Portlet')} public class Me {
        public void serveResource(ResourceRequest a, ResourceResponse b) { String id = a.getResourceID(); if ("csv".equals(id)) return; } }`,
      'src/main/java/Panel.java': `${component('"panel.category.key=" + PanelCategoryKeys.USER_MY_ACCOUNT', 'PanelApp')} public class Panel { public String getPortletId() { return "me"; } }`,
      'src/main/java/Login.java': `${component('"javax.portlet.name=LoginPortlet"', 'MVCActionCommand')} public class Login {}`,
      'src/main/kotlin/Other.kt': '@Component(service = [Portlet::class]) class Other',
      'src/main/webapp/view.jsp': '<liferay-portlet:actionURL portletName="58" name="foreign"/>',
      'src/main/webapp/WEB-INF/portlet-instances.xml':
        '<policy-permission><role-name>Admin</role-name></policy-permission>',
    })
    const me = read('src/portlets/old/mePortlet.ts')
    expect(me).toMatch(/roles: \['User'\].*csv: /s)
    expect(me).not.toContain('foreign')
    for (const place of ['Login.java:1', 'Other.kt:1', 'portlet-instances.xml:1'])
      expect(read('MIGRATION.md')).toContain(place)
  })
})

describe('a .war', () => {
  const DESCRIPTOR = { 'WEB-INF/portlet.xml': portletXml(portlet('menu', '<resource-bundle>Texts</resource-bundle>')) }
  const zip = (files: Files) =>
    zipSync(Object.fromEntries(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)])), {
      level: 1,
    })

  test('gives its portlets, its texts and its public files', async () => {
    const files = {
      ...DESCRIPTOR,
      'WEB-INF/classes/Texts.properties': 'javax.portlet.title=Lunch',
      'a.css': 'a',
      'web-inf/b.css': 'b',
      'META-INF/resources/c.css': 'c',
      'WEB-INF/classes/META-INF/resources/d.css': 'd',
    }
    const folder = folderWith({ 'lunch.war': zip(files) })
    await runCommand(folder, 'migrate', 'lunch.war', 'new')
    expect(readFileSync(join(folder, 'new/src/portlets/lunch/menuPortlet.ts'), 'utf8')).toContain("title: 'Lunch'")
    expect(listFiles(join(folder, 'new/public/static/lunch'))).toEqual(['a.css', 'c.css'])
  })

  test.each([
    ['../out.css', 1, 'leads out'],
    ['css\\..\\..\\out.css', 1, 'leads out'],
    ['/out.css', 1, 'leads out'],
    ['large.css', 201 * 2 ** 20, 'limit of 200 MB'],
  ])('with %s is refused, and nothing is written', async (path, size, message) => {
    const folder = folderWith({ 'a.war': zip({ ...DESCRIPTOR, [path]: new Uint8Array(size) }) })
    expect(await runCommand(folder, 'migrate', 'a.war', 'new')).toEqual({
      code: 1,
      output: expect.stringContaining(message),
    })
    expect([listFiles(folder), existsSync(join(folder, 'new'))]).toEqual([['a.war'], false])
  })
})

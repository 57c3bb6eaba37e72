// What Liferay adds to a portlet, whether in its XML files or in a component's properties.
import type { Element } from '../../../hub-server/descriptor/files/element.js'
import type { JavaPortlet, JavaProject, Place } from '../model.js'

export const LIFERAY_ADMIN = 'Administrator'
/** Liferay gives it to everyone who is logged in. */
export const LIFERAY_USER = 'User'

export interface Setting {
  name: string
  value: string
  place: Place
}

const ASSETS: readonly (readonly [RegExp, JavaPortlet['assets'][number]['kind']])[] = [
  [/^(?:header|footer)-(?:portlet|portal)-css$/, 'stylesheet'],
  [/^header-(?:portlet|portal)-javascript$/, 'script'],
  [/^footer-(?:portlet|portal)-javascript$/, 'footer script'],
]

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^friendly-url-/, 'A friendly URL becomes a page with path parameters, such as `/orders/:id`.'],
  [/^scheduler-entry$/, 'Run this job with a timer or a queue of your own. It can call `portal.broadcast`.'],
  [/^control-panel-entry-class$/, 'This class decides who may use the portlet. Check its `roles` against that.'],
  [/-class$/, 'This extension point of Liferay has no counterpart. Port what the class does into your own code.'],
]

export function addMode(portlet: JavaPortlet, mode: string): void {
  portlet.entry = { ...portlet.entry, modes: [...new Set([...portlet.entry.modes, mode])] }
}

export function guardAsControlPanel(portlet: JavaPortlet, category: string): void {
  portlet.roles = /^(?:my$|user[._]my_account)/.test(category) ? [LIFERAY_USER] : [LIFERAY_ADMIN]
}

function setCategory(portlet: JavaPortlet, name: string): void {
  portlet.category = name !== 'category.hidden' && portlet.category !== false && name
}

export function applySettings(project: JavaProject, portlet: JavaPortlet, settings: Setting[]): void {
  project.isLiferay = true
  for (const { name, value, place } of settings) {
    const kind = ASSETS.find(([pattern]) => pattern.test(name))?.[1]
    const advice = ADVICE.find(([pattern]) => pattern.test(name))?.[1]
    if (!value && name !== 'scheduler-entry') continue
    if (kind) portlet.assets.push({ kind, path: value, place })
    else if (name === 'css-class-wrapper') portlet.wrapperClass = value
    else if (name === 'control-panel-entry-category') guardAsControlPanel(portlet, value)
    else if (name === 'display-category') setCategory(portlet, value)
    else if (name === 'system' && value === 'true') portlet.category = false
    else if (name === 'configuration-action-class') {
      addMode(portlet, 'config')
      portlet.configuration = { ...place, className: value }
    } else if (advice) project.notes.push({ ...place, advice, subject: `${name} ${value}`.trim() })
  }
}

export const portletNamed = ({ portlets }: JavaProject, name: string | undefined): JavaPortlet | undefined =>
  portlets.find(({ entry }) => entry.name === name)

/** `liferay-portlet.xml` */
export function applyLiferayPortlets(project: JavaProject, root: Element, file: string): void {
  const links = new Map(
    root.all('role-mapper').map((mapper) => [mapper.first('role-name')?.text, mapper.first('role-link')?.text]),
  )
  for (const portlet of project.portlets) {
    const own = Object.entries(portlet.entry.roleLinks ?? {}).map(([role, link]) => [role, links.get(role) || link])
    if (own.length) portlet.entry = { ...portlet.entry, roleLinks: Object.fromEntries(own) }
  }
  for (const element of root.all('portlet')) {
    const name = element.first('portlet-name')?.text
    const portlet = portletNamed(project, name)
    const settings = element.children.map(({ name, text, line }) => ({ name, value: text, place: { file, line } }))
    if (portlet) applySettings(project, portlet, settings)
    else
      project.notes.push({
        file,
        line: element.line,
        subject: name,
        advice: 'No portlet has this name, so its settings are left out.',
      })
  }
}

/** `liferay-display.xml` */
export function applyDisplay(project: JavaProject, parent: Element): void {
  for (const category of parent.all('category')) {
    for (const element of category.all('portlet')) {
      const id = element.attribute('id') ?? ''
      const portlet = portletNamed(project, parent.file.fillIn?.(id) ?? id)
      if (portlet) setCategory(portlet, category.attribute('name') || 'Other')
    }
    applyDisplay(project, category)
  }
}

/** A file of `resource-actions`, which may keep guests from viewing a portlet. */
export function applyPermissions(project: JavaProject, root: Element): void {
  for (const resource of root.all('portlet-resource')) {
    const portlet = portletNamed(project, resource.first('portlet-name')?.text)
    const permissions = resource.first('permissions') ?? resource
    const hasView = (name: string): boolean | undefined =>
      permissions
        .first(name)
        ?.all('action-key')
        .some(({ text }) => text === 'VIEW')
    if (portlet && (hasView('guest-unsupported') || hasView('guest-defaults') === false))
      portlet.roles ??= [LIFERAY_USER]
  }
}

import type { CacheSettings, PreferenceDefaults } from '../definitions/portlet.js'
import type { Dependency } from '../definitions/values.js'
import type { Element } from './files/element.js'
import { quote } from './files/error.js'
import type { SharedDefinitions } from './shared-names.js'
import { readTexts } from './texts.js'
import type { DescriptorOptions, PortletEntry } from './types.js'
import { byName, compact, isBlank, readBoolean, readInitParameters, readInteger, toRecord, unique } from './values.js'

const STANDARD_STATES = ['normal', 'minimized', 'maximized']
const HTML = /^(?:text\/(?:html|\*)|\*(?:\/\*)?|application\/xhtml\+xml)\s*(?:;|$)/i

function readSupports(portlet: Element): { modes: string[]; windowStates: string[] } {
  const supports = portlet.all('supports')
  for (const type of supports.flatMap((element) => element.peek('mime-type'))) if (HTML.test(type.text)) type.use()
  const names = (name: string) =>
    unique(supports.flatMap((element) => element.all(name)).map(({ text }) => text.toLowerCase())).filter(Boolean)
  const modes = names('portlet-mode')
  return {
    modes: modes.includes('view') ? modes : ['view', ...modes],
    windowStates: names('window-state').filter((state) => !STANDARD_STATES.includes(state)),
  }
}

function readPreferences(portlet: Element): PreferenceDefaults {
  const preferences = portlet.all('portlet-preferences').flatMap((element) => element.all('preference'))
  return toRecord(byName(preferences, 'name'), (preference) => {
    const values = preference.all('value').map(({ value }) => value)
    return readBoolean(preference.first('read-only')) ? { values, readOnly: true } : values
  })
}

function readCache(portlet: Element): CacheSettings | undefined {
  const expiration = portlet.first('expiration-cache')
  let seconds = readInteger(expiration, 'the seconds')
  if (seconds !== undefined && seconds < -1) {
    expiration?.warn(`${seconds} is not a time, so nothing is cached. Write the seconds, or -1 for ever.`)
    seconds = 0
  }
  const element = portlet.first('cache-scope')
  const scope = element?.text.toLowerCase()
  if (scope === 'public' || scope === 'private') return { seconds: seconds ?? 0, scope }
  if (scope) element?.warn(`${quote(scope)} is not a cache scope, so the cache is private. Write public or private.`)
  return seconds === undefined ? undefined : { seconds }
}

function readLimits(portlet: Element): PortletEntry['limits'] {
  const bytes = (name: string) => {
    const element = portlet.first('multipart-config')?.first(name)
    const size = readInteger(element, 'the bytes')
    if (size === undefined || size > 0) return size
    // It means "no limit", which a portal doesn't offer.
    if (element) element.used = false
    return undefined
  }
  return compact({ uploadBytes: bytes('max-request-size'), fileBytes: bytes('max-file-size') })
}

const readDependency = (dependency: Element): Dependency => ({
  name: dependency.required('name'),
  ...compact({ scope: dependency.first('scope')?.text, version: dependency.first('version')?.text }),
})

export function readPortlet(
  portlet: Element,
  name: string,
  shared: SharedDefinitions,
  { bundles }: DescriptorOptions,
): PortletEntry {
  const { modes, windowStates } = readSupports(portlet)
  const roles = byName(portlet.all('security-role-ref'), 'role-name')
  const dependencies = portlet.all('dependency').filter((element) => !isBlank(element))
  return {
    name,
    modes,
    preferences: readPreferences(portlet),
    ...compact({
      ...readTexts(portlet, name, bundles),
      windowStates,
      initParameters: readInitParameters(portlet),
      publicParameters: shared.publicParameters(portlet),
      eventNames: shared.eventNames(portlet),
      roleLinks: toRecord(roles, (reference, role) => reference.first('role-link')?.text || role),
      dependencies: dependencies.map(readDependency),
      cache: readCache(portlet),
      limits: readLimits(portlet),
    }),
  }
}

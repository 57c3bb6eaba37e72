import { isRecord, isString } from '../../../hub-protocol/checks.js'
import type { ApplicationDefinition } from '../application.js'
import { defaultLimits } from '../limits.js'
import type { Deployment, PortalOptions } from '../portal.js'
import {
  either,
  isFunction,
  isName,
  listOf,
  type Report,
  recordOf,
  rule,
  rules,
  soundPart,
  validateShape,
} from './rules.js'

const isHttpUrl = (url: unknown): url is string => isString(url) && /^https?:\/\/[^?#]+$/.test(url) && URL.canParse(url)
const hasFunctions = (names: string[]) => (value: unknown) =>
  names.every((name) => isFunction((value as Record<string, unknown> | null)?.[name]))

const isFileContent = (value: unknown): boolean =>
  isString(value) || ArrayBuffer.isView(value) || hasFunctions(['arrayBuffer', 'slice'])(value)

/** Portlets hand the locale to `Intl`, which throws for a tag such as `en_US`. */
function isLanguageTag(tag: unknown): boolean {
  try {
    return isName(tag) && Intl.getCanonicalLocales(tag).length > 0
  } catch {
    return false
  }
}

const deploymentShape = {
  pages: rules.list,
  portlets: rules.list,
  applications: rules.list,
  windows: rule('portlets by window id', isRecord),
}

const isScript = either(isName, (script) => isRecord(script) && isName(script.src))

const optionsShape = {
  ...deploymentShape,
  title: rules.text,
  template: rules.function,
  stylesheets: rule('an array of URLs', listOf(isName)),
  scripts: rule('an array of URLs, or of { src, type, defer }', listOf(isScript)),
  header: rule('an array of window ids', listOf(isName)),
  stickyParameters: rules.names,
  dependencies: rules.dependencies,
  store: rule('a store, such as sqliteStore(database)', hasFunctions(['read', 'write', 'delete'])),
  scope: rule('a string, or a function that gives one', either(isString, isFunction)),
  broker: rule('a broker, such as postgresBroker(sql)', (broker) =>
    hasFunctions(['readClock', 'publish', 'listen'])(Object(broker).channel),
  ),
  telemetry: rule('openTelemetry() from portlet-hub/otel', hasFunctions(['observe'])),
  storedPages: rule(
    'a path such as "/pages", with no parameter',
    (path) => isString(path) && /^(\/[a-z0-9][\w-]*)+$/i.test(path),
  ),
  filters: rules.filters,
  limits: rule('an object', isRecord),
  onError: rules.function,
  publicUrl: rule('an absolute http(s) URL without a query, such as "https://host/intranet"', isHttpUrl),
  allowedOrigins: rule(
    'an array of origins such as "http://localhost:5173", without a path',
    listOf((origin) => isHttpUrl(origin) && new URL(origin).origin === origin),
  ),
  nonce: rules.function,
  upgradeWebSocket: rules.function,
  user: rules.function,
  adminRole: rules.name,
  login: rules.function,
  logout: rules.function,
  authenticate: rule("the login page's id, or a function that gives its URL", either(isName, isFunction)),
  locales: rule(
    'an array of language tags, such as ["en", "pt-BR"]',
    (tags) => listOf(isLanguageTag)(tags) && (tags as string[]).length > 0,
  ),
  locale: rules.function,
  messages: rules.messages,
}

const limitsShape = Object.fromEntries(Object.keys(defaultLimits).map((name) => [name, rules.limit]))

const applicationShape = {
  name: rules.name,
  portlets: rules.list,
  initParameters: rules.strings,
  files: rule(
    'strings, bytes or Blobs by path, or a function that reads a path',
    either(recordOf(isFileContent), isFunction),
  ),
  filters: rules.filters,
  logger: rule('an object like console', hasFunctions(['debug', 'info', 'warn', 'error'])),
}

/** Gives the options without the wrong ones, so that the rest can be checked in the same go. */
export function parseOptions(options: PortalOptions, report: Report): PortalOptions {
  validateShape(options, 'createPortal', optionsShape, ['pages'], report)
  const { limits = {}, ...sound } = soundPart(options, optionsShape)
  validateShape(limits, 'createPortal: "limits"', limitsShape, [], report)
  return { pages: [], ...sound, limits: soundPart(limits, limitsShape) }
}

/** Gives the deployment without its wrong keys. */
export function parseDeployment(deployment: Deployment, report: Report): Deployment {
  validateShape(deployment, 'deploy', deploymentShape, [], report)
  return soundPart(deployment, deploymentShape)
}

export const validateRemoval = (names: unknown, report: Report): boolean =>
  validateShape(names, 'undeploy', { pages: rules.names, portlets: rules.names, applications: rules.names }, [], report)

/** Gives the application without its wrong keys. One that has no name is called by its number. */
export function parseApplication(
  application: ApplicationDefinition,
  index: number,
  report: Report,
): ApplicationDefinition {
  const sound = soundPart(application, applicationShape)
  const where = sound.name ? `Application "${sound.name}"` : `Application ${index + 1}`
  const isSound = validateShape(application, where, applicationShape, ['name', 'portlets'], report)
  return isSound ? application : { name: `${index + 1}`, portlets: [], ...sound }
}

import { isRecord, isString } from '../../hub-protocol/checks.js'
import type { ApplicationDefinition } from './application.js'
import { defaultLimits } from './limits.js'
import type { Deployment, PortalOptions } from './portal.js'
import { checkShape, either, isFunction, isName, listOf, type Report, rule, rules } from './rules.js'

const isHttpUrl = (url: unknown): url is string => isString(url) && /^https?:\/\/[^?#]+$/.test(url) && URL.canParse(url)
const hasFunctions = (names: string[]) => (value: unknown) =>
  names.every((name) => isFunction((value as Record<string, unknown> | null)?.[name]))

const deploymentShape = { pages: rules.list, portlets: rules.list, applications: rules.list }

const optionsShape = {
  ...deploymentShape,
  title: rules.text,
  template: rules.function,
  stylesheets: rule('an array of URLs', listOf(isName)),
  dependencies: rules.dependencies,
  store: rule('a store, such as sqliteStore(database)', hasFunctions(['read', 'write', 'delete'])),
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
  authenticate: rules.function,
  locales: rule(
    'an array of language tags, such as ["en", "de"]',
    (tags) => listOf(isName)(tags) && (tags as string[]).length > 0,
  ),
  locale: rules.function,
  messages: rules.messages,
}

const limitsShape = Object.fromEntries(Object.keys(defaultLimits).map((name) => [name, rules.limit]))

const applicationShape = {
  name: rules.name,
  portlets: rules.list,
  initParameters: rules.strings,
  files: rule('contents by path, or a function that reads a path', either(isRecord, isFunction)),
  filters: rules.filters,
  logger: rule('an object like console', hasFunctions(['debug', 'info', 'warn', 'error'])),
}

/** Gives the options without the wrong ones, so that the rest can be checked in the same go. */
export function checkOptions(options: PortalOptions, report: Report): PortalOptions {
  checkShape(options, 'createPortal', optionsShape, ['pages'], report)
  if (isRecord(options?.limits)) checkShape(options.limits, 'createPortal: "limits"', limitsShape, [], report)
  const usable = Object.entries(optionsShape).flatMap(([key, { test }]) => {
    const value = options?.[key as keyof PortalOptions]
    return test(value) ? [[key, value]] : []
  })
  return { pages: [], ...Object.fromEntries(usable) }
}

export const checkDeployment = (deployment: Deployment, report: Report): boolean =>
  checkShape(deployment, 'deploy', deploymentShape, [], report)

export const checkRemoval = (names: unknown, report: Report): boolean =>
  checkShape(names, 'undeploy', { pages: rules.names, portlets: rules.names, applications: rules.names }, [], report)

export function checkApplication(application: ApplicationDefinition, index: number, report: Report): boolean {
  const where = isName(application?.name) ? `Application "${application.name}"` : `Application ${index + 1}`
  return checkShape(application, where, applicationShape, ['name', 'portlets'], report)
}

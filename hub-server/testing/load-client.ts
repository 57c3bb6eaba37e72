import type { PortletClient } from '../../hub-client/index.js'
import type { Harness, TestOptions } from './harness.js'

const toModuleUrl = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`

/** A module from text can't import a package by name, and all that a client needs of this one is `defineClient`. */
const OWN_PACKAGE = /(?<=\bfrom\s*)(["'])portlet-hub\1/g
const STAND_IN = JSON.stringify(toModuleUrl('export const defineClient = (client) => client'))

/** Gives a client as the test has passed it, or else as the app serves it. */
export async function loadClient(
  url: string,
  clients: TestOptions['clients'] = {},
  send: Harness['send'],
): Promise<{ default: PortletClient<never> }> {
  const [, given] =
    Object.entries(clients).find(([name]) => url === name || url.endsWith(name.replace(/^\.?\/?/, '/'))) ?? []
  if (given) return { default: given }
  if (/^(data|file):/.test(url)) return import(/* @vite-ignore */ url)
  const response = new URL(url).origin === location.origin ? await send(new Request(url)) : undefined
  if (!response?.ok)
    throw new Error(`The app doesn't serve the client ${url}: import it, and pass it in the option "clients"`)
  return import(/* @vite-ignore */ toModuleUrl((await response.text()).replace(OWN_PACKAGE, () => STAND_IN)))
}

import { readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { PortletDefinition } from 'portlet-hub/server'

export const PORTLETS_FOLDER = join(import.meta.dirname, '../portlets')

/** Leaves out the backup and lock files of editors. */
export const isPortletFile = (file: string): boolean => /^\w[\w-]*\.ts$/.test(file)

let version = 0

/** Node keeps each module that it has loaded, so every load needs a URL of its own. */
export async function loadPortlet(file: string): Promise<PortletDefinition> {
  const module = await import(`${pathToFileURL(join(PORTLETS_FOLDER, file))}?version=${++version}`)
  if (!module.default) throw new Error(`${file} must have its portlet as the default export`)
  return module.default
}

export async function loadPortlets(): Promise<PortletDefinition[]> {
  return Promise.all((await readdir(PORTLETS_FOLDER)).filter(isPortletFile).map(loadPortlet))
}

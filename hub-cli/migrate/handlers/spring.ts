import type { JavaClass } from '../java/classes.js'
import { findAnnotation } from '../java/java-index.js'
import type { JavaPortlet, JavaProject, Reader } from '../model.js'
import { findResource } from '../portlets/components.js'

export const isController = (owner: JavaClass): boolean =>
  !!findAnnotation(owner, 'Controller', 'RequestMapping') ||
  owner.methods.some((method) => findAnnotation(method, 'RenderMapping', 'ActionMapping'))

/** The controllers that the portlet's own context names, as beans or by their packages. */
export function controllersOf(
  { entry }: JavaPortlet,
  project: JavaProject,
  classes: JavaClass[],
  reader: Reader,
): JavaClass[] {
  const locations = entry.initParameters?.contextConfigLocation?.split(/[\s,;]+/).filter(Boolean) ?? [
    `${entry.name}-portlet.xml`,
    `${entry.name.replace(/\W/g, '')}-portlet.xml`,
  ]
  const text = locations
    .flatMap((name) => findResource(project, name) ?? [])
    .map((file) => reader.attempt(file, () => reader.source(file).text))
    .join('\n')
  const names = [...text.matchAll(/\b(?:class|base-package)\s*=\s*["']([^"']+)/g)].flatMap(([, list = '']) =>
    list.split(/[\s,;]+/).map((name) => name.replace(/[.*]+$/, '')),
  )
  return classes.filter(
    (each) => isController(each) && names.some((name) => `${each.packageName}.${each.name}.`.startsWith(`${name}.`)),
  )
}

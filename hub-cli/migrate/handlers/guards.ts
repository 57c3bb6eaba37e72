// The roles that Java's annotations ask for.
import type { JavaClass, Method } from '../java/classes.js'
import { findAnnotation, type JavaIndex } from '../java/java-index.js'
import type { JavaPortlet, JavaProject } from '../model.js'
import { LIFERAY_USER } from '../portlets/liferay.js'

const ANNOTATIONS = ['RolesAllowed', 'Secured', 'PreAuthorize', 'PostAuthorize', 'DenyAll', 'PermitAll']
const ANYONE = /^\s*(?:permitAll(?:\(\))?|IS_AUTHENTICATED_ANONYMOUSLY)\s*$/
const ANY_USER = /^\s*(?:is(?:Fully)?Authenticated\(\)|IS_AUTHENTICATED_\w+)\s*$/
const ANY_ROLE = /^\s*has(?:Any)?(?:Role|Authority)\([^()]*\)\s*$/
const UNKNOWN = '(unknown role)'

/** An expression that is more than a choice of roles is kept whole, and so lets nobody in. */
function rolesIn(text: string): string[] {
  const choices = text.split(/\s+or\s+|\|\|/)
  if (ANY_USER.test(text)) return [LIFERAY_USER]
  return choices.every((choice) => ANY_ROLE.test(choice))
    ? [...text.matchAll(/'([^']+)'/g)].map(([, role = '']) => role)
    : [text]
}

/** A method's annotation goes before that of its class. */
export function guardOf(method: Method | undefined, owner: JavaClass, java: JavaIndex): string[] | undefined {
  const guard = (method && findAnnotation(method, ...ANNOTATIONS)) ?? findAnnotation(owner, ...ANNOTATIONS)
  if (!guard || guard.type === 'PermitAll') return
  const texts = java.textsOf(guard, owner, 'value').map((text) => text ?? UNKNOWN)
  if (!texts.some((text) => ANYONE.test(text))) return texts.flatMap(rolesIn)
}

/** A portlet with no open view is hidden from those who may see none, so that their page still shows. */
export function settleGuards(project: JavaProject, portlet: JavaPortlet): void {
  const views = portlet.handlers.filter(({ kind, name, mode = 'view' }) =>
    kind === 'mode' ? name === 'view' : kind === 'view' && mode === 'view',
  )
  const roles = [...new Set(views.flatMap((view) => view.roles ?? []))]
  if (roles.length && views.every((view) => view.roles)) portlet.roles ??= roles
  for (const { roles = [], place } of portlet.handlers)
    for (const subject of roles.filter((role) => /[()#]/.test(role)))
      project.notes.push({
        ...place,
        subject,
        advice:
          'This guard is no plain role, so its `requireRole` lets no real user in. Write it with `c.user` and `c.isUserInRole`.',
      })
}

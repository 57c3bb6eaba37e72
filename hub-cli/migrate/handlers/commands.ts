// The handlers that Liferay's MVC commands stand for.
import type { JavaIndex } from '../java/java-index.js'
import type { Handler } from '../model.js'
import type { Component } from '../portlets/components.js'
import { guardOf } from './guards.js'

const COMMANDS: Readonly<Record<string, Pick<Handler, 'kind' | 'parameter'>>> = {
  MVCActionCommand: { kind: 'action' },
  ActionCommand: { kind: 'action' },
  MVCResourceCommand: { kind: 'resource' },
  MVCRenderCommand: { kind: 'view', parameter: 'mvcRenderCommandName' },
}

export function handlersOfCommand({ owner, services, properties }: Component, java: JavaIndex): Handler[] {
  const method = owner.methods.find(({ name }) =>
    /^(?:do)?(?:ProcessAction|ServeResource|TransactionalCommand|render)$/i.test(name),
  )
  const common = {
    place: { file: owner.file, line: (method ?? owner).line },
    roles: guardOf(method, owner, java),
  }
  if (services.includes('ConfigurationAction')) return [{ kind: 'mode', name: 'config', ...common }]
  const command = Object.entries(COMMANDS).find(([service]) => services.includes(service))?.[1]
  const names = properties.get('mvc.command.name') ?? properties.get('action.command.name') ?? []
  return command
    ? names.map((name) =>
        command.kind === 'view' && name === '/'
          ? { kind: 'mode', name: 'view', ...common }
          : { ...command, name, ...common },
      )
    : []
}

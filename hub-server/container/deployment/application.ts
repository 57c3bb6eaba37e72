import { getMimeType } from 'hono/utils/mime'
import { getOwn } from '../../../hub-protocol/parameters.js'
import type { ApplicationDefinition } from '../../definitions/application.js'
import type { Limits } from '../../definitions/limits.js'
import type { Application } from '../../definitions/services.js'
import { inTime } from '../../support/awaitable.js'
import { WatchedPromise } from '../../support/watched-promise.js'

/** The application of the portlets that belong to no other. */
export const DEFAULT_APPLICATION: ApplicationDefinition = { name: '', portlets: [] }

export interface DeployedApplication {
  definition: ApplicationDefinition
  /** What portlets see of it. */
  context: Application
}

const staysInside = (path: string): boolean =>
  !/[\\\0:]/.test(path) && path.split('/').every((segment) => !['', '.', '..'].includes(segment))

export function deployApplication(definition: ApplicationDefinition, limits: Limits): DeployedApplication {
  const { name, files = {}, initParameters, logger = console } = definition
  async function readFile(path: string): Promise<Blob | undefined> {
    const relative = path.replace(/^\//, '')
    if (!staysInside(relative)) return
    const content =
      typeof files === 'function'
        ? await inTime(`"files" of application "${name}"`, limits, files(relative))
        : (getOwn(files, relative) ?? getOwn(files, `/${relative}`))
    if (content === undefined || content === null) return
    if (content instanceof Blob && content.type) return content
    return new Blob([content as BlobPart], { type: getMimeType(relative) ?? 'application/octet-stream' })
  }
  return {
    definition,
    context: {
      name,
      initParameters: Object.freeze({ ...initParameters }),
      attributes: new Map(),
      logger,
      readFile: (path) => WatchedPromise.of(readFile(path)),
    },
  }
}

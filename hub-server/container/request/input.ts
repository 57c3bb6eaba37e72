import { getOwn, type PortletParameters } from '../../../hub-protocol/parameters.js'
import type { RequestParameters, UploadedFiles } from '../../definitions/services.js'

/** What came with an action or a resource request. */
export interface Input {
  parameters: PortletParameters
  files: readonly [name: string, file: File][]
}

export const NO_INPUT: Input = { parameters: {}, files: [] }

export const toRequestParameters = ({ parameters }: Input): RequestParameters => ({
  getValue(name: string, fallback?: string) {
    const value = getOwn(parameters, name)?.[0]
    return (fallback === undefined ? value : (value ?? fallback)) as string
  },
  getValues: (name: string, fallback?: unknown) => (getOwn(parameters, name)?.slice() ?? fallback) as never,
  getNames: () => Object.keys(parameters),
})

export function toUploadedFiles({ files }: Input): UploadedFiles {
  const getAll = (name: string): File[] => files.filter(([each]) => each === name).map(([, file]) => file)
  return { get: (name) => getAll(name)[0], getAll, getNames: () => [...new Set(files.map(([name]) => name))] }
}

/** Other people's files, which are only ever read. Paths are relative, with `/` between their segments. */
export interface Tree {
  /** The name of the folder or the archive. */
  name: string
  paths: string[]
  /** The links, which are never followed, and the folders that couldn't be read. Each has its reason. */
  skipped: [path: string, reason: string][]
  read(path: string): Uint8Array
}

export const MB: number = 1024 * 1024
export const MOST_FILE_BYTES: number = 25 * MB

export const parentOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0))

export const baseOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

export const within = (folder: string, path: string): string => (folder ? `${folder}/${path}` : path)

/** The path as seen from the folder, if it is in there. */
export function below(folder: string, path: string): string | undefined {
  if (!folder) return path
  if (path.startsWith(`${folder}/`)) return path.slice(folder.length + 1)
}

/** The folders above a path, the nearest first. The last is `''`. */
export function ancestorsOf(path: string): string[] {
  return path ? [parentOf(path), ...ancestorsOf(parentOf(path))] : []
}

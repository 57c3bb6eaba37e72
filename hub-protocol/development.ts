// Between `portlet-hub dev` and the pages that it serves.

export const DEV_SOCKET = '/_dev/socket'
export const DEV_SCRIPT = '/_dev/script.js'

export interface Problem {
  message: string
  /** Relative to the project. */
  file?: string
  line?: number
  column?: number
  lineText?: string
}

/** What the server is running. A page compares it with what it was running before, and so misses no change. */
export interface DevState {
  /** Names the process. */
  run: string
  /** The versions of the windows' portlets, by window id. */
  windows: Record<string, number>
  /** The versions of scripts and stylesheets, by URL path. */
  files: Record<string, string>
  /** What keeps the files as they are saved from running. */
  problems: Problem[]
}

export type DevMessage = { state: DevState } | { event: { name: string; payload: string } } | { failure: Problem }

export function describeProblem({ message, file, line, column, lineText }: Problem): string {
  const place = [file, line, column].filter(Boolean).join(':')
  return `${place && `${place}: `}${message}${lineText ? `\n  ${line} | ${lineText.trim().slice(0, 200)}` : ''}`
}

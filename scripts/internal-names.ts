import type { BuildOptions } from 'esbuild'

/**
 * Properties of the hub's own objects, which the browser builds shorten to stay within their budgets. None may be
 * public, be part of a message or be a DOM property that the hub uses. All builds share one table, because `dom` may
 * come from another build than the hub that it works with: add names at the end only.
 */
const NAMES =
  `watchdog listeners operations transport control description run receive accept change caller ready settings
  progress fields multipart prepare update write latest ended abandonFor callback called pattern destination dispatch
  isInitialized partialAction readToken resourceUrl stateStore tell isManaged shown submitted track address end`.split(
    /\s+/,
  )

const LETTERS = 'etrnosialcudpfmhgwybvkxjqzETRNOSIALCUDPFMHGWYBV'

export const shortenInternalNames: Pick<BuildOptions, 'mangleProps' | 'mangleCache'> = {
  mangleProps: new RegExp(`^(${NAMES.join('|')})$`),
  mangleCache: Object.fromEntries(NAMES.map((name, index) => [name, LETTERS.charAt(index)])),
}

/** Whether a database at `version` needs migrating. Throws for a version that this release can't use. */
export function isBehind(version: number, latest: number): boolean {
  if (version > latest) {
    throw new Error(
      `The portlet_hub_ tables have schema version ${version}, but this release of portlet-hub knows only up to ` +
        `version ${latest}. Upgrade portlet-hub, or use another database.`,
    )
  }
  return version < latest
}

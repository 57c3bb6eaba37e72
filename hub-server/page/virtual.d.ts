/** Made by scripts/assets.ts, for the build and for the tests. */
declare module 'virtual:assets' {
  export const hubScript: string
  export const liveScript: string
  export const editorScript: string
  export const dragScript: string
  export const themeStyles: string
}

declare module 'virtual:source-map' {
  const hubSourceMap: string
  export default hubSourceMap
}

/** Made by scripts/assets.ts, for the build and for the tests. */
declare module 'virtual:assets' {
  export const hubScript: string
  export const themeStyles: string
}

declare module 'virtual:source-map' {
  const hubSourceMap: string
  export default hubSourceMap
}

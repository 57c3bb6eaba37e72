// scripts/assets.ts makes it from styles.css.
declare module 'virtual:dev-styles' {
  export const devStyles: string
}

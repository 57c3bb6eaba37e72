// scripts/assets.ts makes it from hub-client/dev/.
declare module 'virtual:dev-script' {
  export const devScript: string
}

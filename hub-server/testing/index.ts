export type { TestOptions } from './harness.js'
export { openClientPage, type TestClientPage } from './open-client-page.js'
export { openPage, type TestPage } from './open-page.js'

import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { root, VIRTUAL_MODULES } from './scripts/assets.js'

const SOURCES = {
  'portlet-hub': 'hub-client/index.ts',
  'portlet-hub/dom': 'hub-client/dom/index.ts',
  'portlet-hub/server': 'hub-server/index.ts',
  'portlet-hub/sqlite': 'hub-server/stores/sqlite/index.ts',
  'portlet-hub/postgres': 'hub-server/stores/postgres/index.ts',
  'portlet-hub/redis': 'hub-server/stores/redis/index.ts',
  'portlet-hub/otel': 'hub-server/otel/index.ts',
  'portlet-hub/descriptor': 'hub-server/descriptor/index.ts',
  'portlet-hub/testing': 'hub-server/testing/index.ts',
}

export default defineConfig({
  // Tests import the public entry points by name, and get the source.
  resolve: {
    alias: Object.entries(SOURCES).map(([name, file]) => ({
      find: new RegExp(`^${name}$`),
      replacement: join(root, file),
    })),
  },
  oxc: { jsx: { importSource: 'hono/jsx' } },
  plugins: [
    {
      name: 'assets',
      resolveId: (id) => (id.startsWith('virtual:') ? `\0${id}` : undefined),
      load: (id) => (id.startsWith('\0virtual:') ? VIRTUAL_MODULES[id.slice(1)]?.() : undefined),
    },
  ],
  test: {
    include: ['test/**/*.test.{ts,tsx}', 'examples/**/*.test.ts'],
    globalSetup: 'test/support/browser.ts',
    testTimeout: 30_000,
    maxWorkers: Math.max(2, availableParallelism() - 1),
    hookTimeout: 120_000,
  },
})

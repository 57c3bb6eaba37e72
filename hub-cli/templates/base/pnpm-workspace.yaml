# esbuild works without its install script, but pnpm wants to be told.
allowBuilds:
  esbuild: false

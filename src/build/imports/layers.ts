/** The folders of `src`, and what each may import besides itself. */
export const layers: Readonly<Record<string, readonly string[]>> = {
  model: [],
  spec: ['model'],
  render: ['model', 'spec'],
  kinds: ['model', 'spec'],
  compile: ['model', 'spec', 'render', 'kinds'],
  lint: ['model', 'spec', 'render', 'kinds', 'compile'],
  targets: ['model', 'spec'],
  execute: ['model', 'spec', 'targets'],
  fleet: ['model', 'spec', 'kinds', 'compile', 'lint', 'targets', 'execute'],
  library: ['model', 'spec', 'kinds', 'compile', 'targets', 'fleet'],
  'index.ts': ['model', 'kinds', 'targets', 'library'],
  report: ['model'],
  cli: ['model', 'spec', 'kinds', 'compile', 'lint', 'targets', 'execute', 'fleet', 'report'],
  build: ['model', 'spec', 'kinds', 'compile'],
};

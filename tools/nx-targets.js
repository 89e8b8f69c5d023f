// An nx plug-in that gives every package the same targets, so that no package.json repeats them.

import fs from 'node:fs';
import path from 'node:path';

function targetsOf(root, workspaceRoot) {
  const hasTests = fs.existsSync(path.join(workspaceRoot, root, 'test'));
  return {
    lint: { command: `eslint ${root} && prettier --check ${root}` },
    ...(hasTests && { test: { command: `vitest run ${root}/` } }),
  };
}

export const createNodesV2 = [
  'packages/*/package.json',
  (manifests, _options, { workspaceRoot }) =>
    manifests.map((manifest) => {
      const root = path.posix.dirname(manifest);
      return [manifest, { projects: { [root]: { targets: targetsOf(root, workspaceRoot) } } }];
    }),
];

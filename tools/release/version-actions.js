// Tells `nx release` where versions are kept. Packages name each other with `*`, so only a package's own version changes.

import path from 'node:path';
import { VersionActions } from 'nx/release/index.js';

function edit(tree, file, change) {
  const json = JSON.parse(tree.read(file, 'utf8'));
  change(json);
  tree.write(file, `${JSON.stringify(json, null, 2)}\n`);
}

export default class WorkspaceVersions extends VersionActions {
  validManifestFilenames = ['package.json'];

  get manifestPath() {
    return path.posix.join(this.projectGraphNode.data.root, 'package.json');
  }

  async readCurrentVersionFromSourceManifest(tree) {
    const { manifestPath } = this;
    return { currentVersion: JSON.parse(tree.read(manifestPath, 'utf8')).version, manifestPath };
  }

  async readCurrentVersionFromRegistry() {
    throw new Error('Versions are read from package.json, not from a registry.');
  }

  async readCurrentVersionOfDependency() {
    return { currentVersion: '*', dependencyCollection: 'dependencies' };
  }

  async updateProjectVersion(tree, version) {
    const { root } = this.projectGraphNode.data;
    edit(tree, this.manifestPath, (manifest) => (manifest.version = version));
    edit(tree, 'package-lock.json', (lock) => {
      for (const entry of root === '.' ? [lock, lock.packages['']] : [lock.packages[root]])
        entry.version = version;
    });
    return [`New version ${version} written to ${this.manifestPath}`];
  }

  async updateProjectDependencies() {
    return [];
  }
}

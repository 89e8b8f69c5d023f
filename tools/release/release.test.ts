import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempFolder } from '../../tests/support/folders.ts';
import { mustRun } from '../../tests/support/process.ts';
import { ROOT } from '../../tests/support/weft.ts';

const PROJECTS = ['.', ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}`)];
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');
const versionOf = (root: string, project: string) => JSON.parse(read(root, project, 'package.json')).version;

test.each(PROJECTS)('the changelog of %s starts with its version, and has no date', (project) => {
  const changelog = read(ROOT, project, 'CHANGELOG.md');
  expect(/^#+ (\S+)/.exec(changelog)[1]).toBe(versionOf(ROOT, project));
  expect(changelog).not.toMatch(/\d{4}-\d\d-\d\d/);
});

test('nx release gives a version and a changelog entry to the packages that a plan names, and to no other', async () => {
  const copy = tempFolder({
    '.gitignore': 'node_modules\n.nx/*\n!.nx/version-plans/',
    '.nx/version-plans/plan.md': "---\n'@weft/route': patch\nweft: minor\n---\n\nThe router is quicker.\n",
  });
  const own = PROJECTS.flatMap((project) => [`${project}/package.json`, `${project}/CHANGELOG.md`]);
  for (const file of [...own, 'nx.json', 'package-lock.json', 'tools/nx-targets.js', 'tools/release'])
    cpSync(join(ROOT, file), join(copy, file), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const identity =
    'git config user.name Weft; git config user.email weft@example.invalid; git config commit.gpgsign false';
  await mustRun('sh', ['-ec', `git init; ${identity}; git add .; git commit -m Start`], copy);
  await mustRun(
    'env',
    ['NX_ISOLATE_PLUGINS=false', 'node_modules/.bin/nx', 'release', '--skip-publish'],
    copy,
  );

  const moved = PROJECTS.filter((project) => versionOf(copy, project) !== versionOf(ROOT, project));
  expect(moved).toEqual(['.', 'packages/route']);
  const { packages: locked } = JSON.parse(read(copy, 'package-lock.json'));
  for (const project of PROJECTS) {
    const [before, after] = [ROOT, copy].map((root) => read(root, project, 'CHANGELOG.md'));
    const entry = moved.includes(project)
      ? `## ${versionOf(copy, project)}\n\n- The router is quicker.\n\n`
      : '';
    expect(after.trim()).toBe((entry + before).trim());
    expect(locked[project === '.' ? '' : project].version).toBe(versionOf(copy, project));
  }
});

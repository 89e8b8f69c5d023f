import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** These depend on what their modules remember, so each gets a process of its own. */
const ISOLATED = [
  'packages/{cli,pipeline,synth,tcl}/test/**/*.test.ts',
  'tests/xc7/device-data.test.ts',
  'tests/install.test.ts',
  'tests/synthesis/synthesis.test.ts',
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
      {
        extends: true,
        test: {
          // Loading the source again for each file would take a seventh of the whole run.
          name: 'shared',
          isolate: false,
          include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts', 'tests/**/*.test.ts'],
          exclude: ISOLATED,
          setupFiles: ['tests/support/restore-environment.ts'],
        },
      },
    ],
    globalSetup: ['tools/kernels.js'],
    // Limits that catch a hang. Speed is the benchmark's business.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    // No test may touch the user's cache or download device data. `needDatabase` gives it both.
    env: {
      // A result from the pass cache would prove nothing of the pass.
      WEFT_PASS_CACHE: 'off',
      WEFT_CACHE: join(tmpdir(), 'weft-test-cache'),
      WEFT_XRAY_DB: join(tmpdir(), 'weft-test-no-database'),
    },
  },
});

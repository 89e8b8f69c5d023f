import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts', 'tests/**/*.test.ts'],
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

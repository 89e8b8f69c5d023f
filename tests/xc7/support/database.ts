import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../support/weft.ts';

export const SHARED = join(ROOT, '..', 'shared', 'xc7');
export const ARCHIVE = join(SHARED, 'prjxray-db.tar.gz');
export const HARNESS = join(SHARED, 'harness');
export const XC7CHECK = join(SHARED, 'xc7check.py');

const stamp = fs.statSync(ARCHIVE, { throwIfNoEntry: false });
/** It outlasts a run, so that each die is compiled once. */
const FOLDER = join(tmpdir(), `weft-test-xc7-${userInfo().uid}-${stamp?.size ?? 0}`);

/** The unpacked database, once `needDatabase` has run. */
export const DATABASE = join(FOLDER, 'prjxray-db');
export const DATABASE_ENV = { WEFT_XRAY_DB: DATABASE, WEFT_CACHE: join(FOLDER, 'cache') };

/** Test files run side by side, so each unpacks apart, and the first to finish wins. */
export function unpackDatabase(): void {
  if (fs.existsSync(DATABASE)) return;
  fs.mkdirSync(FOLDER, { recursive: true });
  const scratch = fs.mkdtempSync(join(FOLDER, 'unpack-'));
  try {
    execFileSync('tar', ['-xzf', ARCHIVE, '-C', scratch]);
    fs.renameSync(join(scratch, 'prjxray-db'), DATABASE);
  } catch (error) {
    if (!fs.existsSync(DATABASE)) throw error;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * Points this process, and those that it starts, at the 7-series database and a cache that all tests share.
 * It skips the test where the database is absent, but fails in CI.
 */
export function needDatabase(context: { skip(reason: string): void }): void {
  if (!stamp) {
    const reason = 'needs ../shared/xc7/prjxray-db.tar.gz';
    if (process.env.CI) throw new Error(`This test ${reason}`);
    return context.skip(reason);
  }
  unpackDatabase();
  Object.assign(process.env, DATABASE_ENV);
}

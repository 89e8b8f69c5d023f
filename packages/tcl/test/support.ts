import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Interp, TclError, toStr } from '../src/index.ts';

const TCLSH = ['tclsh8.6', 'tclsh'].find(
  (name) => spawnSync(name, { input: 'puts $tcl_version' }).stdout?.toString() === '8.6\n',
);

/** In CI a missing judge is a failure. */
export const lacksTclsh = TCLSH === undefined && process.env.CI !== 'true';
export const WITH_TCLSH = lacksTclsh ? '(skipped: tclsh 8.6 is not installed)' : 'as in tclsh';

export function makeInterp() {
  const output = { stdout: '', stderr: '' };
  const interp = new Interp({
    stdout: (text) => (output.stdout += text),
    stderr: (text) => (output.stderr += text),
  });
  return { interp, output, run: (script) => toStr(interp.eval(script)) };
}

export function inScratchFolder(use) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'weft tcl é-')));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof TclError) return error;
    throw error;
  }
  throw new Error('expected a Tcl error');
}

/** `shared` runs all scripts in one interpreter. Otherwise each gets its own, in an empty folder. */
export function runInTclsh(scripts, { shared = false } = {}) {
  return inScratchFolder((folder) => {
    const driver = fileURLToPath(new URL('driver.tcl', import.meta.url));
    const output = execFileSync(TCLSH ?? 'tclsh8.6', [driver, String(+shared)], {
      cwd: folder,
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
      input: scripts.map((script) => Buffer.from(script, 'utf16le').toString('hex') + '\n').join(''),
      maxBuffer: 2 ** 28,
      timeout: 60_000,
    });
    const lines = output.toString().split('\n').slice(0, -1);
    if (lines.length !== scripts.length)
      throw new Error(`tclsh answered ${lines.length} of ${scripts.length}`);
    return lines.map((line) => Buffer.from(line, 'hex').toString('utf16le'));
  });
}

/** The shortest few of the scripts whose outcomes differ, when all run in one interpreter, and tclsh's outcomes. */
export function compareWithTclsh(scripts) {
  const expected = runInTclsh(scripts, { shared: true });
  const { interp } = makeInterp();
  const differences = scripts
    .map((script, i) => ({ script, tclsh: expected[i], weft: outcomeOf(interp, script) }))
    .filter(({ tclsh, weft }) => tclsh !== weft);
  return { differences: differences.sort((a, b) => a.script.length - b.script.length).slice(0, 5), expected };
}

/** The completion code and result of a script, in the form that `runInTclsh` gives. */
export function outcomeOf(interp, script) {
  return `${toStr(interp.invoke('catch', [script, '::outcome']))} ${toStr(interp.getVar('::outcome'))}`;
}

export function runInWeft(script) {
  return inScratchFolder((folder) => {
    const { interp } = makeInterp();
    mkdirSync((interp.cwd = join(folder, 'case')));
    try {
      return outcomeOf(interp, script);
    } finally {
      interp.close();
    }
  });
}

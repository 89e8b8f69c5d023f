import type { DataWatcher } from '@weft/device';
import type { Named } from '@weft/ir';
import type { Log } from '@weft/pipeline';
import type { Output } from './output.ts';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const LINE_EVERY_MS = 2000;

/** The part of an `Observer` that shows progress. It needs only the name of the work. */
interface ProgressDisplay {
  passStarted(pass: Named): void;
  progress(pass: Named, fraction: number, detail: string): void;
  passFinished(): void;
  passAbandoned(): void;
}

/** Shows how far a pass has come: a bar on a terminal, and now and then a plain line anywhere else. */
export function progressObserver(output: Output, now = (): number => performance.now()): ProgressDisplay {
  let [started, drawn, logged] = [0, 0, 0];
  const draw = (pass: Named, fraction: number, detail: string): void => {
    const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    output.status(`${pass.name} [${bar}] ${Math.floor(fraction * 100)}% ${detail}`);
  };
  return {
    passStarted(pass) {
      started = drawn = logged = now();
      if (output.columns) draw(pass, 0, '');
    },
    progress(pass, raw, detail) {
      const time = now();
      const fraction = Math.min(1, Math.max(0, raw || 0));
      if (time - logged >= LINE_EVERY_MS) {
        logged = time;
        const seconds = Math.round((time - started) / 1000);
        const line = `${pass.name}: ${Math.floor(fraction * 100)}% after ${seconds} s${detail && `, ${detail}`}`;
        if (output.columns) output.log?.write(`${line}\n`);
        else output.line(line);
      }
      if (output.columns && time - drawn >= REDRAW_MS) {
        drawn = time;
        draw(pass, fraction, detail);
      }
    },
    passFinished: () => output.clearStatus(),
    passAbandoned: () => output.clearStatus(),
  };
}

/** Shows a download as if it were a pass. */
export function dataWatcher(output: Output, log: Log): DataWatcher {
  const [display, download] = [progressObserver(output), { name: 'download' }];
  let isUnderWay = false;
  return {
    info: (id, text) => log.info(id, text),
    warning: (id, text) => log.warning(id, text),
    progress(fraction, detail) {
      if (!isUnderWay) display.passStarted(download);
      isUnderWay = fraction < 1;
      if (isUnderWay) display.progress(download, fraction, detail);
      else display.passFinished();
    },
  };
}

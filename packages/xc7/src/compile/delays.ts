import { posix } from 'node:path';
import type { Delay } from '@weft/device';
import { toJson } from '../chip/format.ts';
import type { Artifact } from '../data/store.ts';
import { readRequired } from './source.ts';

/** One line of an SDF file. A check names its data pin as `from` and its clock as `to`. */
export interface Figure {
  /** The file's name without its extension, such as `BRAM_L`. */
  readonly file: string;
  readonly cellType: string;
  readonly instance: string;
  /** `IOPATH`, `INTERCONNECT`, `SETUP`, `HOLD`, `RECOVERY` or `REMOVAL`. */
  readonly kind: string;
  readonly from: string;
  readonly to: string;
  readonly delay: Delay;
}

const FILES = `slicel slicem BRAM_L DSP_L LIOI3 LIOB33 HCLK_IOI3 CLK_BUFG_TOP_R CLK_HROW_TOP_R
  CMT_TOP_R_LOWER_B CMT_TOP_R_UPPER_T CFG_CENTER_MID CFG_CENTER_TOP`.split(/\s+/);
const PROCESSOR = 'zynq7/timings/PSS2.sdf';

/** A check at the fast corner, as a share of the slow one. Delays are at about 0.4. */
const FAST_CHECK = 0.5;

function parse(file: string, text: string): Figure[] {
  const figures: Figure[] = [];
  let [cellType, instance] = ['', ''];
  for (const line of text.split('\n')) {
    const [kind, first = '', ...rest] = line
      .replace(/(pos|neg)edge|[()"]/g, ' ')
      .trim()
      .split(/\s+/);
    if (kind === 'CELLTYPE') cellType = first;
    else if (kind === 'INSTANCE') instance = first;
    else if (rest.length > 1) {
      const times = rest
        .slice(1)
        .flatMap((range) => range.split('::').map((time) => Math.round(1000 * Number(time))));
      // A delay has a range at each corner, and a check only at the slow one.
      const slow = Math.max(...times.slice(-2));
      const delay = { slow, fast: times.length > 2 ? times[0] : Math.round(FAST_CHECK * slow) };
      figures.push({ file, cellType, instance, kind, from: first, to: rest[0], delay });
    }
  }
  return figures;
}

/** The delays inside sites, as JSON. The database has one set, measured on Artix-7, and those of a Zynq's processor. */
export const DELAYS: Artifact = {
  version: 3,
  name: ({ series }) => (series === 'zynq7' ? 'zynq.delays' : 'cells.delays'),
  compile(database, { series }) {
    const paths = FILES.map((file) => `artix7/timings/${file}.sdf`);
    if (series === 'zynq7') paths.push(PROCESSOR);
    database.expect(paths);
    return toJson(paths.flatMap((path) => parse(posix.basename(path, '.sdf'), readRequired(database, path))));
  },
};

import path from 'node:path';
import { rows, WeftError, type Design } from '@weft/ir';
import type { PassContext } from '@weft/pipeline';
import { findPartInfo } from '../data/parts.ts';
import { decodeDesign } from './design.ts';
import { loadConfiguration } from './load.ts';

export function readDesign(file: string, written: string | undefined, context: PassContext): Design {
  const given = written === undefined ? undefined : findPartInfo(context.part(written).name);
  if (written !== undefined && !given)
    throw new WeftError(
      'Readback 1-3',
      `read_bitstream reads only 7-series bitstreams, not one for ${written}.`,
    );
  const configuration = loadConfiguration(path.resolve(context.cwd, file), given, context.log);
  const design = decodeDesign(configuration, context.part(configuration.target.info.name), context.log);
  const [cells, ports] = [rows(design.netlist.cells).length, rows(design.netlist.ports).length];
  context.log.info('Readback 1-5', `Read ${cells} cells and ${ports} ports for ${design.part}.`);
  return design;
}

import fs from 'node:fs';
import path from 'node:path';
import { inspectRoutes } from '@weft/device';
import { WeftError, type Design } from '@weft/ir';
import { definePass, defineStep, flag, type Plugin } from '@weft/pipeline';
import { z } from 'zod';
import { checkDesignRules } from './checks.ts';

const options = z.object({
  file: z.string().min(1).meta({ description: 'The file to write.', positional: true }),
  force: flag('Replace files that exist.'),
  binFile: flag('Also write the bitstream with the extension .bin.'),
  rawBitfile: flag('Also write the bits as text, with the extension .rbt.'),
  noBinaryBitfile: flag('Write only the files that the other options ask for.'),
});

const RBT_LINE_BYTES = 4;

/** A header of names and values, then the bits, 32 to a line. */
function rawText({ top, part }: Design, bytes: Uint8Array): string {
  const lines = [
    'Weft ASCII Bitstream',
    `Design name:\t${top}`,
    `Part:\t${part}`,
    `Bits:\t${8 * bytes.length}`,
  ];
  for (let at = 0; at < bytes.length; at += RBT_LINE_BYTES)
    lines.push(
      Array.from(bytes.subarray(at, at + RBT_LINE_BYTES), (byte) => byte.toString(2).padStart(8, '0')).join(
        '',
      ),
    );
  return `${lines.join('\n')}\n`;
}

const bitgen = definePass({
  name: 'bitgen',
  version: '1.0.0',
  summary: 'Checks the design rules, then encodes the design and writes its bitstream.',
  options,
  needs: 'routed',
  run(design, { file, force, binFile, rawBitfile, noBinaryBitfile }, context) {
    if (design.outOfContext)
      throw new WeftError(
        'Bitgen 1-2',
        'An out-of-context design has no pins, so it cannot become a bitstream.',
      );
    const part = context.part(design.part);
    checkDesignRules(design, part, context.log);
    const { extension, bytes } = part.device().encode(design, inspectRoutes(design, part).reached);

    const given = path.extname(file);
    const stem = file.slice(0, file.length - given.length);
    const outputs = new Map<string, string | Uint8Array>();
    if (!noBinaryBitfile) outputs.set(given ? file : stem + extension, bytes);
    if (binFile) outputs.set(`${stem}.bin`, bytes);
    if (rawBitfile) outputs.set(`${stem}.rbt`, rawText(design, bytes));
    if (outputs.size === 0)
      throw new WeftError(
        'Bitgen 1-3',
        '-no_binary_bitfile leaves nothing to write. Add -bin_file or -raw_bitfile.',
      );
    const existing = [...outputs.keys()].find((name) => fs.existsSync(path.resolve(context.cwd, name)));
    if (existing !== undefined && !force)
      throw new WeftError('Bitgen 1-4', `'${existing}' exists. Use -force to replace it.`);
    for (const [name, data] of outputs) context.writeFile(name, data);
    return design;
  },
});

const writeBitstream = defineStep({
  name: 'write_bitstream',
  summary: 'Writes the bitstream of a routed design.',
  options,
  plan: (given) => [{ pass: 'bitgen', options: given }],
});

export const bitgenPlugin: Plugin = { passes: [bitgen], steps: [writeBitstream] };

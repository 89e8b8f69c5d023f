import { attributeText, constantBits, type RtlModule } from './rtlil.ts';

/**
 * As in Vivado, the words that a memory's initial contents leave out are zero. Yosys would take them
 * for free choices. A memory with no contents at all stays so, since some blocks cannot be loaded.
 */
export function fillMemories(module: RtlModule): void {
  const loads = module.cells.filter(({ type }) => type.startsWith('$meminit'));
  for (const { parameters } of loads)
    parameters.set('\\PRIORITY', String(Number(attributeText(parameters.get('\\PRIORITY'))) + 1));
  const identifiers = new Set(loads.map(({ parameters }) => parameters.get('\\MEMID') ?? ''));
  for (const { declaration } of module.memories) {
    const field = (name: string): number | undefined =>
      Number(new RegExp(` ${name} (\\S+) `).exec(declaration)?.[1]) || undefined;
    const MEMID = [...identifiers].find((id) => declaration.endsWith(` ${attributeText(id)}`));
    if (MEMID === undefined) continue;
    const [width, words] = [field('width') ?? 1, field('size') ?? 0];
    module.addCell(
      '$meminit_v2',
      {
        ADDR: constantBits(String(field('offset') ?? 0)),
        DATA: Array(width * words).fill('0'),
        EN: Array(width).fill('1'),
      },
      { MEMID, ABITS: '32', WIDTH: String(width), WORDS: String(words), PRIORITY: '0' },
    );
  }
}

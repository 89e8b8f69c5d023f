// Each bank with a delay line needs an IDELAYCTRL. As in Vivado, one is copied to all the banks of its group.

import { editNetlist, flatten, WeftError, type Cell, type Design, type FlatNetlist } from '@weft/ir';
import type { Target } from '../../chip/target.ts';
import { library } from '../../library/library.ts';
import { label } from '../hard-cells.ts';
import { locatedSite } from '../location.ts';
import { isDelay } from './delays.ts';
import { pinoutOf, type Bank, type Pad } from './pins.ts';
import { planOf } from './plan.ts';
import { seatsOf } from './seats.ts';

const groupOf = ({ properties }: Cell): string => properties.IODELAY_GROUP?.value ?? '';
const groupName = (cell: Cell): string =>
  groupOf(cell) ? `IODELAY_GROUP ${groupOf(cell)}` : 'no IODELAY_GROUP';

function refuse(cell: Cell, text: string): never {
  throw new WeftError('XC7 3-10', text, cell.source);
}

/** The controller of each bank that has one. A controller that stands for several banks is yet to be copied. */
export function controllersOf(
  flat: FlatNetlist,
  seats: ReadonlyMap<Cell, Pad>,
  target: Target,
): Map<Bank, Cell> {
  const { banks } = pinoutOf(target);
  const controllers = flat.cells.filter(({ type }) => type === 'IDELAYCTRL');
  const chosen = new Map<Bank, Cell>();
  for (const cell of controllers) {
    const site = locatedSite(
      cell,
      banks.map(({ controller }) => controller),
    );
    const bank = banks.find(({ controller }) => controller === site);
    if (bank && chosen.has(bank)) refuse(cell, `${label(cell)} and another have the LOC ${site?.name}.`);
    if (bank) chosen.set(bank, cell);
  }
  const isIdle = (cell: Cell): boolean => ![...chosen.values()].includes(cell);
  const delays = [...seats].filter(([cell]) => isDelay(cell));
  // Those in a group go first, since the others can make do with any controller in their bank.
  for (const [delay, { bank }] of delays.sort(([a], [b]) => Number(!groupOf(a)) - Number(!groupOf(b)))) {
    const present = chosen.get(bank);
    if (present && groupOf(delay) && groupOf(present) !== groupOf(delay)) {
      const text = `Bank ${bank.id} has one IDELAYCTRL, but ${label(delay)} has ${groupName(delay)} and '${present.name}' has ${groupName(present)}.`;
      refuse(delay, text);
    }
    if (present) continue;
    const group = controllers.filter((cell) => groupOf(cell) === groupOf(delay));
    if (group.length === 0) refuse(delay, `${label(delay)} needs an IDELAYCTRL with ${groupName(delay)}.`);
    const rival = group.find(({ pins }) => pins.REFCLK !== group[0].pins.REFCLK);
    if (rival) {
      const text = `${label(delay)} could be calibrated by '${group[0].name}' or '${rival.name}', whose clocks differ. Give them an IODELAY_GROUP each.`;
      refuse(delay, text);
    }
    chosen.set(bank, group.find(isIdle) ?? group[0]);
  }
  for (const cell of controllers.filter(isIdle)) {
    const bank = banks.find((each) => !chosen.has(each));
    chosen.set(bank ?? refuse(cell, `No bank is left for ${label(cell)}.`), cell);
  }
  return chosen;
}

/** RDY is then high once that of every copy is. */
export function copyControllers(design: Design, target: Target): Design {
  const flat = flatten(design.netlist, library);
  const seats = seatsOf(flat, planOf(design, target), target);
  const wanted = [...controllersOf(flat, seats, target).values()];
  return editNetlist(design, (editor) => {
    for (const cell of new Set(wanted)) {
      const copies = wanted.filter((other) => other === cell).length - 1;
      if (copies === 0) continue;
      const { RDY: output, ...inputs } = cell.pins;
      const properties = Object.fromEntries(
        Object.entries(cell.properties).filter(([name]) => name !== 'LOC'),
      );
      const ownReady = (): string | undefined => output && editor.addNet(`${cell.name}_RDY`);
      let ready = ownReady();
      editor.connect(cell.name, 'RDY', ready);
      for (let copy = 1; copy <= copies; copy++) {
        const RDY = ownReady();
        const pins = { ...inputs, ...(RDY && { RDY }) };
        const { name } = editor.addCell({
          ...cell,
          name: `${cell.name}_REPLICATED_${copy}`,
          properties,
          pins,
        });
        if (!ready || !RDY) continue;
        const both = copy === copies ? output : editor.addNet(`${name}_AND`);
        editor.addCell({
          name: `${name}_AND_i`,
          ...library.lut({ inputs: [ready, RDY], table: 8n, output: both }),
        });
        ready = both;
      }
    }
  });
}

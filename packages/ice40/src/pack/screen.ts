import type { Notes, PropertyOwner } from '@weft/device';
import {
  CONST0,
  flatten,
  isConstant,
  paramInt,
  paramText,
  pinName,
  WeftError,
  type Cell,
  type Design,
  type FlatNetlist,
  type Port,
} from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { blockEntry } from '../fabric/wiring.ts';
import { isPadPin, isRead, kindOf } from '../library/kinds.ts';
import { library } from '../library/library.ts';
import { judgeProperty } from '../properties.ts';

/** Attributes in the HDL have not been through `set_property`, which judges the rest. */
function screenProperties(target: Target, owner: PropertyOwner, object: Cell | Port, notes: Notes): void {
  for (const name in object.properties) {
    const { value, source = object.source } = object.properties[name];
    const verdict = judgeProperty(target, owner, name, value);
    if (verdict?.verdict !== 'refused' || name === 'KEEP' || name === 'DONT_TOUCH') continue;
    const text = `${name} ${value} on '${object.name}' cannot be honoured: ${verdict.reason}.`;
    // It asks for better pad timing, and the circuit is the same without it.
    if (name === 'IOB') notes.warning('iCE40 1-6', text, source);
    else throw new WeftError('iCE40 1-6', text, source);
  }
}

/** The setting of a block that the chip data gives no way to make. */
function unsupportedSetting(cell: Cell): string | undefined {
  if (cell.type === 'SB_I2C') {
    const usual = paramInt(cell, 'BUS_ADDR74', 1) === 1 ? '0b1111100001' : '0b1111100010';
    return paramText(cell, 'I2C_SLAVE_INIT_ADDR', usual) === usual ? undefined : 'I2C_SLAVE_INIT_ADDR';
  }
  if (cell.type.startsWith('SB_RAM40'))
    return paramText(cell, 'INIT_FILE', '') === '' ? undefined : 'INIT_FILE';
  if (cell.type !== 'SB_MAC16') return undefined;
  // The last two select the cascade from the block below.
  const refused = { NEG_TRIGGER: 1, BOTADDSUB_CARRYSELECT: 2, BOTADDSUB_LOWERINPUT: 3 };
  return Object.entries(refused).find(([name, value]) => paramInt(cell, name) === value)?.[0];
}

function screenCell(target: Target, cell: Cell, flat: FlatNetlist): void {
  const refuse = (id: string, text: string): never => {
    throw new WeftError(id, text, cell.source);
  };
  const kind =
    kindOf(cell) ?? refuse('iCE40 1-7', `'${cell.name}' is a ${cell.type}, which an iCE40 has no place for.`);
  const setting = unsupportedSetting(cell);
  if (setting) refuse('iCE40 1-8', `${setting} ${cell.params[setting]} of '${cell.name}' is not supported.`);
  const [block] = target.blocksOf(kind);
  if (!block && !['IO', 'GB', 'RAM'].includes(kind))
    refuse('iCE40 1-9', `'${cell.name}' is an ${cell.type}, and ${target.name} has none.`);
  for (const pin of flat.pinsOf(cell.name)) {
    const used = pin.direction === 'out' ? isRead(pin) : pin.net.name !== CONST0;
    if (isPadPin(pin)) {
      const others = pin.net.loads.length + pin.net.drivers.length > 1;
      if (pin.net.ports.length === 0 && (others || pin.direction !== 'out'))
        refuse('iCE40 1-10', `${pinName(pin)} is a pad, so it must connect straight to a top-level port.`);
    } else if (
      block &&
      used &&
      !blockEntry(block, pin.name) &&
      !(kind === 'MAC16' && isConstant(pin.net.name))
    ) {
      refuse('iCE40 1-11', `${pinName(pin)} is not supported: the chip data has no wire for it.`);
    }
  }
}

/** Refuses what no placement could honour. */
export function refuseUnsupported(target: Target, design: Design, notes: Notes): void {
  const flat = flatten(design.netlist, library);
  for (const port of flat.ports) screenProperties(target, 'port', port, notes);
  for (const cell of flat.cells) {
    screenProperties(target, 'cell', cell, notes);
    if (kindOf(cell) !== 'LC') screenCell(target, cell, flat);
  }
}

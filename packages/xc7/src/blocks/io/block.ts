import { HONOURED, NONE, refused, type CellTiming } from '@weft/device';
import { CONST0, rows, WeftError, type Cell, type Pack } from '@weft/ir';
import type { Block } from '../block.ts';
import { isClockCapable, pinoutOf, type Pad } from './pins.ts';

const TYPES = ['IBUF', 'OBUF', 'OBUFT', 'IOBUF'];
const padNet = ({ type, pins }: Cell): string =>
  type === 'IBUF' ? pins.I : type === 'IOBUF' ? pins.IO : pins.O;
const RECEIVE = 'LVCMOS25_LVCMOS33_LVTTL.IN';
const DRIVE = 'LVCMOS33_LVTTL.DRIVE.I12_I16';
const IN_ONLY = 'LVCMOS12_LVCMOS15_LVCMOS18_LVCMOS25_LVCMOS33_LVDS_25_LVTTL_SSTL135_SSTL15_TMDS_33.IN_ONLY';
const SLOW = 'LVCMOS12_LVCMOS15_LVCMOS18_LVCMOS25_LVCMOS33_LVTTL_SSTL135_SSTL15.SLEW.SLOW';

export const pads: Block = {
  types: TYPES,
  slotKinds: [{ kind: 'IOB', sites: (target) => pinoutOf(target).bonded.map(({ site }) => ({ site })) }],
  judgeProperty(owner, name, value) {
    if (owner !== 'port') return undefined;
    if (name === 'IOSTANDARD') return value === 'LVCMOS33' ? HONOURED : refused('it must be LVCMOS33');
    return name === 'PACKAGE_PIN' ? HONOURED : undefined;
  },
  timing({ type }): CellTiming {
    const arc = (from: string, to: string, slow: number) =>
      ({ from, to, delay: { slow, fast: slow / 3 }, sense: 'positive' }) as const;
    const arcs =
      type === 'IOBUF'
        ? [arc('IO', 'O', 1500), arc('I', 'IO', 3500)]
        : [arc('I', 'O', type === 'IBUF' ? 1500 : 3500)];
    return { arcs, launches: [], checks: [], clocks: [], gap: 'its delays are estimates' };
  },
  prepare: (design) => design,
  pack({ netlist }, target) {
    const { byPin, bonded } = pinoutOf(target);
    const ports = new Map(rows(netlist.ports).map((port) => [port.net, port]));
    const taken = new Set(rows(netlist.ports).map(({ properties }) => properties.PACKAGE_PIN?.value));
    const free = bonded.filter(({ pin }) => !taken.has(pin));
    const cells = rows(netlist.cells);
    const clocks = new Set(
      cells.filter(({ type }) => /^(BUF|MMCM|PLL)/.test(type)).flatMap(({ pins }) => Object.values(pins)),
    );
    const buffers = cells.filter(({ type }) => TYPES.includes(type));
    buffers.sort((a, b) => Number(clocks.has(b.pins.O)) - Number(clocks.has(a.pins.O)));
    return buffers.map((cell): Pack => {
      const pin = ports.get(padNet(cell))?.properties.PACKAGE_PIN;
      const at = free.findIndex((pad) => !clocks.has(cell.pins.O) || isClockCapable(pad));
      const pad = pin ? byPin.get(pin.value.toUpperCase()) : free.splice(at, 1).at(0);
      if (!pad) throw new WeftError('XC7 3-1', `There is no pin for '${cell.name}'.`, pin?.source);
      return { name: cell.name, kind: 'IOB', cells: { buffer: cell.name }, slots: [pad.site.name] };
    });
  },
  wiring: (layout) => ({
    source: ({ cell }) =>
      cell.type.startsWith('I') ? layout.chip.pinNode(layout.placeOf(cell).site, 'I') : NONE,
    access({ cell, name }) {
      if (cell.type === 'IBUF' || name === 'IO') return [];
      return [layout.access(layout.placeOf(cell).site, name === 'I' ? 'O' : 'T')];
    },
  }),
  encode(layout, features) {
    const { bySite } = pinoutOf(layout.target);
    for (const { site, cells } of layout.packsOf(pads)) {
      const { half, ilogic, ologic } = bySite.get(site.name) as Pad;
      const type = cells.buffer?.type ?? '';
      const set = features.under(site.tile, `IOB_${half}`);
      set('PULLTYPE.NONE');
      if (type.startsWith('I')) set(RECEIVE);
      for (const name of type === 'IBUF' ? [IN_ONLY] : [DRIVE, SLOW]) set(name);
      if (layout.passesThrough(ilogic, 'D', 'O')) features.set(ilogic.tile, `ILOGIC_${half}.ZINV_D`);
      const output = features.under(ologic.tile, `OLOGIC_${half}`);
      if (layout.passesThrough(ologic, 'D1', 'OQ'))
        for (const name of ['OMUX.D1', 'OQUSED', 'OSERDES.DATA_RATE_TQ.BUF']) output(name);
      if (layout.passesThrough(ologic, 'T1', 'TQ')) output('ZINV_T1');
    }
  },
  decode(reader) {
    for (const { site, half, pin = '', ilogic, ologic } of pinoutOf(reader.target).bonded) {
      const [receives, drives] = [RECEIVE, DRIVE].map((name) =>
        reader.frames.has(site.tile, `IOB_${half}.${name}`),
      );
      if (!receives && !drives) continue;
      const floats = reader.frames.has(ologic.tile, `OLOGIC_${half}.ZINV_T1`);
      if (receives) reader.passThrough(ilogic, 'D', 'O');
      if (drives) reader.passThrough(ologic, 'D1', 'OQ');
      if (floats) reader.passThrough(ologic, 'T1', 'TQ');
      const direction = !drives ? 'in' : receives ? 'inout' : 'out';
      const pad = reader.addPort(pin, direction, { PACKAGE_PIN: pin, IOSTANDARD: 'LVCMOS33' });
      const I = drives ? reader.input(site, 'O') : pad;
      const T = floats ? reader.input(site, 'T') : CONST0;
      const O = receives ? reader.output(site, 'I') : pad;
      const type = !drives ? 'IBUF' : receives ? 'IOBUF' : floats ? 'OBUFT' : 'OBUF';
      const pins = type === 'IOBUF' ? { I, T, O, IO: pad } : type === 'OBUFT' ? { I, T, O } : { I, O };
      reader.addPack(site.name, 'IOB', { buffer: { name: `${pin}_${type}`, type, params: {}, pins } });
    }
  },
};

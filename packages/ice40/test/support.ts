// Designs for the tests of the iCE40 family, and of the passes that need a real device.

import {
  bitsParam,
  CONST0,
  CONST1,
  createDesign,
  editNetlist,
  isConstant,
  paramInt,
  rows,
  tableOf,
  type Design,
} from '@weft/ir';
import { placePlugin } from '@weft/place';
import { routePlugin } from '@weft/route';
import { createHarness, designs, type CellModels, type Fragment } from '@weft/testing';
import fc from 'fast-check';
import { ice40, library } from '../src/index.ts';

export const PART = 'ice40hx1k-tq144';
export const part = ice40.findPart(PART);

export const harness = (plugins = [], cwd?: string) =>
  createHarness([{ families: [ice40] }, placePlugin, routePlugin, ...plugins], cwd);

export const lut = (table: number, inputs: string[], output: string) =>
  library.lut({ inputs, table: BigInt(table), output });

export const cell = (
  type: string,
  pins: Record<string, string>,
  params: Record<string, number | string> = {},
) => ({
  type,
  pins,
  params: Object.fromEntries(
    Object.entries(params).map(([name, value]) => [
      name,
      typeof value === 'number' ? bitsParam(value, 32) : value,
    ]),
  ),
});

/**
 * A netlist by hand. `ports` lists `name:direction` or `name:direction:pin`, each on the net of its name,
 * and `clocks` gives ports their periods in picoseconds.
 */
export function netlist(
  cells: Record<string, object>,
  ports: string,
  { clocks = {}, ...fields } = {},
): Design {
  const allCells = Object.entries(cells).map(([name, body]) => ({ name, properties: {}, ...body }));
  const allPorts = ports.split(' ').map((spec) => {
    const [name, direction, pin] = spec.split(':');
    return { name, net: name, direction, properties: pin ? { PACKAGE_PIN: { value: pin } } : {} };
  });
  const nets = new Set([
    ...allCells.flatMap(({ pins }) => Object.values(pins)),
    ...allPorts.map(({ net }) => net),
  ]);
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part: PART,
    netlist: {
      cells: tableOf(allCells),
      ports: tableOf(allPorts),
      nets: tableOf(
        [...nets].filter((net) => !isConstant(net)).map((name) => ({ name, aliases: [], properties: {} })),
      ),
      instances: tableOf([]),
    },
    constraints: {
      timing: [],
      settings: {},
      severities: {},
      clocks: Object.entries(clocks).map(([name, period]) => ({
        name,
        period,
        rise: 0,
        fall: period / 2,
        targets: [{ kind: 'port', name }],
      })),
    },
    ...fields,
  });
}

/** A counter whose top bit is the output `q`. */
export function counter(width: number, clock = 'clk') {
  const cells = {};
  for (let bit = 0; bit < width; bit++) {
    const [state, CI] = [bit === width - 1 ? 'q' : `s${bit}`, bit === 0 ? CONST1 : `c${bit - 1}`];
    cells[`sum${bit}`] = lut(0b0110, [state, CI], `n${bit}`);
    cells[`reg${bit}`] = cell('SB_DFF', { C: clock, D: `n${bit}`, Q: state });
    if (bit < width - 1)
      cells[`carry${bit}`] = cell('SB_CARRY', { I0: CONST0, I1: state, CI, CO: `c${bit}` });
  }
  return cells;
}

/** Carry chains as no synthesiser makes them: fed from anywhere, tapped anywhere, and read by any LUT. */
const tangledCarries = fc
  .array(fc.tuple(fc.boolean(), fc.nat(3), fc.noBias(fc.nat(0xffff))), { minLength: 1, maxLength: 11 })
  .map((links): Fragment => (b) => {
    let CI = b.pick();
    for (const [hidden, reader, table] of links) {
      const [I0, I1, CO] = [b.pick(), reader === 3 ? CI : b.pick(), b.net(hidden)];
      const inputs = [[], [b.pick(), I0, I1, CI], [CI, b.pick(), b.pick()], [I1, b.pick(), b.pick(), I0]][
        reader
      ];
      if (reader > 0) b.add(lut(table % 2 ** (1 << inputs.length), inputs, b.net()));
      b.add({ type: 'SB_CARRY', params: {}, pins: { I0, I1, CI, CO } });
      CI = CO;
    }
  });

export const netlists = (options = {}) => designs({ part: PART, library, extra: tangledCarries, ...options });

/** As `synth_design` leaves a netlist. */
export const buffered = (design: Design) => {
  const chosen = ice40.findPart(design.part);
  return chosen.insertClockBuffers(chosen.insertIoBuffers(design), 8);
};

export function withPortProperty(design: Design, port: string, name: string, value: string): Design {
  const { ports } = design.netlist;
  const changed = rows(ports).map((row) =>
    row.name === port ? { ...row, properties: { ...row.properties, [name]: { value } } } : row,
  );
  return createDesign({ ...design, netlist: { ...design.netlist, ports: tableOf(changed) } });
}

/** Gives every port a pin. */
export function pinned(design: Design): Design {
  const { geometry } = ice40.findPart(design.part).device();
  const pins = [...geometry.slotKind.keys()]
    .map((slot) => geometry.slotName(slot))
    .filter((name) => name.startsWith('IO_'));
  return editNetlist(design, (editor) =>
    rows(design.netlist.ports).forEach((port, i) =>
      editor.ports.put({
        ...port,
        properties: { PACKAGE_PIN: { value: pins[(7 * i) % pins.length].slice(3) } },
      }),
    ),
  );
}

/** Plain IO cells and global buffers are wires. */
export const models: CellModels = (found) => {
  const wire = (input: string, output: string) => ({ logic: [{ inputs: [input], table: 0b10n, output }] });
  const { type, pins } = found;
  if (type === 'SB_GB') return wire(pins.USER_SIGNAL_TO_GLOBAL_BUFFER, pins.GLOBAL_BUFFER_OUTPUT);
  if (type !== 'SB_IO') return undefined;
  return paramInt(found, 'PIN_TYPE') === 1
    ? wire(pins.PACKAGE_PIN, pins.D_IN_0)
    : wire(pins.D_OUT_0, pins.PACKAGE_PIN);
};

export const placed = (design: Design, seed = 1) =>
  harness().run(buffered(design), 'place_design', { effortLevel: 'low' }, seed);
export const routed = (design: Design, seed = 1) =>
  harness().run(placed(design, seed), 'route_design', {}, seed);

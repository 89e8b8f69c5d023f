// A seeded 7-series netlist of any size, and constraints of the usual kinds.

import {
  CONST0,
  CONST1,
  createDesign,
  tableOf,
  type Cell,
  type Design,
  type Port,
  type TimingConstraint,
} from '@weft/ir';

export const PART = 'xc7a200tsbg484-1';
/** A stage is a rank of registers and the three levels of logic before it. */
const [WIDTH, LEVELS] = [250, 3];
const CLOCKS = ['a', 'b'];

export function benchDesign(size: number): Design {
  const cells: Cell[] = [];
  const add = (name: string, type: string, pins: Cell['pins'], params: Cell['params'] = {}): void =>
    void cells.push({ name, type, pins, params, properties: {} });
  let state = 1;
  const next = (bound: number): number => (state = (state * 48271) % 0x7fffffff) % bound;
  const stages = Math.round(size / (WIDTH * (LEVELS + 1)));
  for (const clock of CLOCKS) {
    add(`${clock}_pad`, 'IBUF', { I: clock, O: `${clock}_in` });
    add(`${clock}_buffer`, 'BUFG', { I: `${clock}_in`, O: `${clock}_tree` });
  }
  const timing: TimingConstraint[] = [];
  for (let stage = 0; stage < stages; stage++) {
    const net = (level: number, bit: number): string =>
      level < 0 ? `q${(stage + stages - 1) % stages}_${bit}` : `n${stage}_${level}_${bit}`;
    for (let bit = 0; bit < WIDTH; bit++) {
      for (let level = 0; level < LEVELS; level++) {
        const inputs = [0, 1, 2, 3].map((k) => [`I${k}`, net(level - 1, k === 0 ? bit : next(WIDTH))]);
        const INIT = ["16'h6996", "16'h8000", "16'hCA53", "16'hF888"][next(4)];
        add(
          `l${stage}_${level}_${bit}`,
          'LUT4',
          { ...Object.fromEntries(inputs), O: net(level, bit) },
          { INIT },
        );
      }
      const C = `${CLOCKS[Math.floor((2 * stage) / stages)]}_tree`;
      add(`r${stage}_${bit}`, 'FDRE', {
        C,
        CE: CONST1,
        R: CONST0,
        D: net(LEVELS - 1, bit),
        Q: `q${stage}_${bit}`,
      });
    }
    const objects = [{ kind: 'cell', name: `r${stage}_0` } as const];
    if (stage % 5 === 1) timing.push({ kind: 'false_path', path: { from: { objects } } });
    if (stage % 5 === 3)
      timing.push({ kind: 'multicycle', check: 'setup', cycles: 2, clock: 'end', path: { to: { objects } } });
  }
  const nets = new Set(cells.flatMap(({ pins }) => Object.values(pins)));
  for (const tie of [CONST0, CONST1]) nets.delete(tie);
  return createDesign({
    stage: 'netlist',
    top: 'top',
    part: PART,
    netlist: {
      cells: tableOf(cells),
      nets: tableOf([...nets].map((name) => ({ name, aliases: [], properties: {} }))),
      ports: tableOf(CLOCKS.map((name): Port => ({ name, net: name, direction: 'in', properties: {} }))),
      instances: tableOf([]),
    },
    constraints: {
      clocks: CLOCKS.map((name, at) => ({
        name,
        period: 4000 << at,
        rise: 0,
        fall: 2000 << at,
        targets: [{ kind: 'port', name }],
      })),
      timing,
      settings: {},
      severities: {},
    },
  });
}

import { createDesign, tableOf } from '../src/index.ts';

export const library = {
  direction: (type, pin) => (type === 'GATE' ? { A: 'in', B: 'in', Y: 'out' }[pin] : undefined),
};
export const gate = (name, pins, fields = {}) => ({
  name,
  type: 'GATE',
  params: {},
  pins,
  properties: {},
  ...fields,
});
export const net = (name, fields = {}) => ({ name, aliases: [], properties: {}, ...fields });
export const clock = (target) => ({ name: 'c', period: 10, rise: 0, fall: 5, targets: [target] });

/** `a`, then gate `u/g` inside instance `u`, then net `n`, gate `h` and `y`. Net `n` carries a clock. */
export const sample = createDesign({
  stage: 'netlist',
  name: 'top',
  netlist: {
    ports: tableOf([
      { name: 'a', direction: 'in', net: 'a', properties: {} },
      { name: 'y', direction: 'out', net: 'y', properties: {} },
    ]),
    cells: tableOf([gate('u/g', { A: 'a', Y: 'n' }, { parent: 'u' }), gate('h', { B: 'n', A: 'n', Y: 'y' })]),
    nets: tableOf([net('a'), net('n', { aliases: ['u/o'], properties: { X: { value: '1' } } }), net('y')]),
    instances: tableOf([
      { name: 'u', module: 'm', pins: { o: { direction: 'out', net: 'n' } }, properties: {} },
    ]),
  },
  constraints: { clocks: [clock({ kind: 'net', name: 'n' })], timing: [], settings: {}, severities: {} },
});

export const routed = createDesign({
  ...sample,
  stage: 'routed',
  packs: tableOf([
    { name: 'p', kind: 'k', cells: { lut: 'u/g' } },
    { name: 'q', kind: 'k', cells: { lut: 'h' }, macro: { root: 'p', dx: 0, dy: 1, index: 0 } },
  ]),
  placement: tableOf([
    { name: 'p', slot: 's0' },
    { name: 'q', slot: 's1' },
  ]),
  routes: tableOf([{ name: 'n', pips: [3, 1, 2] }]),
});

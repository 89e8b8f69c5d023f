import type { Library } from '@weft/device';
import {
  isConstant,
  rows,
  updateTable,
  withFields,
  type Design,
  type TimingConstraint,
  type TimingObject,
} from '@weft/ir';
import fc from 'fast-check';

/** Picks one of a design's objects, if it has any of that kind. */
type Pick = (kind: 'register' | 'net' | 'input' | 'output' | 'clock') => TimingObject[];

const names = (objects: TimingObject[]): string[] =>
  objects.flatMap((each) => (each.kind === 'pin' ? [] : each.name));
const ifAny = (objects: TimingObject[], rule: TimingConstraint): TimingConstraint[] =>
  objects.length > 0 ? [rule] : [];

const RULES: readonly ((pick: Pick) => TimingConstraint[])[] = [
  (pick) => [{ kind: 'false_path', path: { to: { objects: pick('output') } } }],
  (pick) => ifAny(pick('register'), { kind: 'false_path', path: { from: { objects: pick('register') } } }),
  (pick) => ifAny(pick('net'), { kind: 'false_path', path: { through: [{ objects: pick('net') }] } }),
  (pick) =>
    ifAny(pick('register'), {
      kind: 'max_delay',
      delay: 30_000,
      path: { to: { objects: pick('register') } },
    }),
  (pick) => [
    {
      kind: 'multicycle',
      check: 'setup',
      cycles: 2,
      clock: 'end',
      path: { from: { objects: pick('clock') } },
    },
  ],
  (pick) => [
    { kind: 'input_delay', delay: 2000, ports: names(pick('input')), clock: names(pick('clock'))[0] },
  ],
  (pick) => [
    { kind: 'output_delay', delay: 1000, ports: names(pick('output')), clock: names(pick('clock'))[0] },
  ],
  (pick) => [{ kind: 'clock_groups', relation: 'asynchronous', groups: [names(pick('clock'))] }],
];

/** Most ports have neither a pin nor a standard, which must not stop a bitstream. */
const WAIVERS = { 'UCIO-1': 'warning', 'NSTD-1': 'warning' } as const;

/** Timing exceptions, port delays and package pins, to be put on any generated design. */
export const constraints = fc
  .record({
    rules: fc.array(fc.tuple(fc.noBias(fc.constantFrom(...RULES)), fc.nat(30)), { maxLength: 3 }),
    seats: fc.array(fc.tuple(fc.nat(30), fc.noBias(fc.nat(200))), { maxLength: 4 }),
  })
  .map(({ rules, seats }) => (design: Design, library: Library, pins: readonly string[]): Design => {
    const { cells, nets, ports } = design.netlist;
    const facing = (bus: string): TimingObject[] =>
      rows(ports).flatMap((port) => (port.bus === bus ? [{ kind: 'port', name: port.name }] : []));
    const objects: Record<Parameters<Pick>[0], TimingObject[]> = {
      register: rows(cells).flatMap((cell) =>
        library.register(cell) ? [{ kind: 'cell', name: cell.name }] : [],
      ),
      net: rows(nets).flatMap(({ name }) =>
        isConstant(name) || name.includes('[') ? [] : [{ kind: 'net', name }],
      ),
      input: facing('d'),
      output: facing('q'),
      clock: design.constraints.clocks.map(({ name }) => ({ kind: 'clock', name })),
    };
    const timing = rules.flatMap(([rule, n]) =>
      rule((kind) => objects[kind].slice(n % objects[kind].length).slice(0, 1)),
    );
    // By pin, so that no two ports have the same.
    const chosen = new Map(
      pins.length > 0 ? seats.map(([port, pin]) => [pins[pin % pins.length], port]) : [],
    );
    const pinned = [...chosen].map(([value, n]) => ({
      ...rows(ports)[n % rows(ports).length],
      properties: { PACKAGE_PIN: { value } },
    }));
    return withFields(design, {
      netlist: { ...design.netlist, ports: updateTable(ports, pinned) },
      constraints: { ...design.constraints, timing, severities: WAIVERS },
    });
  });

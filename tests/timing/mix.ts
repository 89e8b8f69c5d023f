// A seeded mix of netlist, clocks and exceptions. docs/timing-evidence.md lists the cases that it keeps off.

import { cellNamed, circuit, clockNamed, pin, port, toy, varied } from '../../packages/sta/test/support.ts';
import { Random } from '../support/random.ts';
import { MixNetlist } from './mix-netlist.ts';

const defined = (fields) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

function ruleMakers(random: Random, netlist: MixNetlist) {
  const { registers, gates, trees, inputs, outputs, varies, generated } = netlist;
  const clocks = [...netlist.clocks, ...netlist.generated].map(({ name }) => name);
  const latches = registers.filter(({ type }) => type.startsWith('LD'));
  const hasPessimism = varies || trees.some(({ role }) => /join|mux|xor/.test(role));
  const maybe = (n, ...values) => (random.oneIn(n) ? random.pick(values) : undefined);
  const some = (make) => [
    ...new Map([make(), make()].slice(random.int(0, 1)).map((x) => [JSON.stringify(x), x])).values(),
  ];
  const edge = (n = 5) => maybe(n, 'rise', 'fall');
  const check = () => maybe(2, 'setup', 'hold');
  const aClock = () => clockNamed(random.pick(clocks));
  const register = () => random.pick(registers).name;
  const gate = () => random.pick(gates);
  const gatePin = () => {
    const { name, size } = gate();
    return pin(`${name}/${random.oneIn(2) ? 'O' : `I${random.int(0, size - 1)}`}`);
  };
  const ends = (ports, pinName, byClock = true) => {
    const kinds = [
      ...(byClock ? [aClock] : []),
      () => cellNamed(register()),
      () => pin(`${register()}/${pinName}`),
      () => port(random.pick(ports)),
    ];
    return defined({ objects: some(random.pick(kinds)), edge: edge() });
  };
  const gateNet = () => ({ kind: 'net', name: gate().net });
  const through = (shape) =>
    defined({ objects: some(shape === 'h' && random.oneIn(2) ? gateNet : gatePin), edge: edge() });
  const path = (isTwoSided = false) => {
    const shape = random.pick(['f', 't', 'ft', 'ft', 'h', 'fh', 'ht', 'fht', 'hh']);
    const steps = [...shape.replace(/[ft]/g, '')].map(() => through(shape));
    return defined({
      from: shape.includes('f') ? ends(inputs, 'C', isTwoSided || !hasPessimism) : undefined,
      through: steps.length > 0 ? steps : undefined,
      to: shape.includes('t') ? ends(outputs, 'D', latches.length === 0) : undefined,
      endEdge: edge(10),
    });
  };
  const leaves = clocks.filter((name) => !netlist.masters.has(name));
  const ideals =
    hasPessimism || netlist.usesClocksAsData ? [] : leaves.filter((name) => !name.startsWith('gen'));
  const included = [varies ? netlist.clocks.map(({ name }) => name) : clocks, clocks].map((names) =>
    maybe(2, ...names.slice(1), undefined),
  );
  if (ideals.length > 0) included[1] = ideals.at(-1) === clocks[0] ? undefined : ideals.at(-1);
  const primariesOnly =
    varies && (netlist.usesClocksAsData ? 'output_delay' : random.pick(['input_delay', 'output_delay']));
  const portDelay = (kind, ports) => () => {
    const clock = kind === primariesOnly ? random.pick(netlist.clocks).name : random.pick(clocks);
    return {
      kind,
      ports: some(() => random.pick(ports)),
      delay: random.int(-300, 1500),
      clock,
      clockFall: maybe(4, true),
      edge: delays ? undefined : edge(),
      bound: delays ? undefined : maybe(3, 'min', 'max'),
      add: maybe(2, true),
      sourceIncluded: clock === included[0] || undefined,
      networkIncluded: clock === included[1] || undefined,
    };
  };
  const referred = () => {
    const tree = random.pick(trees.filter(({ masters }) => masters));
    return {
      kind: 'input_delay',
      ports: [inputs[0]],
      delay: random.int(0, 900),
      clock: tree.masters[0].name,
      referencePin: pin(tree.pin),
    };
  };
  const alone = netlist.clocks.filter(
    ({ name }) => !clocks.includes(`${name}_added`) && !name.endsWith('_added'),
  );
  const sourceLatency = () => {
    const [objects, arrival] = varies
      ? [
          [clockNamed(random.pick(alone).name)],
          netlist.usesClocksAsData ? undefined : maybe(2, 'early', 'late'),
        ]
      : [[aClock()]];
    const latency = random.int(100, 900) * (arrival === 'early' ? -1 : 1) + (arrival === 'late' ? 900 : 0);
    return {
      kind: 'clock_latency',
      part: 'source',
      objects,
      latency,
      arrival,
      edge: edge(),
      bound: maybe(4, 'min', 'max'),
    };
  };
  const networkLatency = () => ({
    kind: 'clock_latency',
    part: 'network',
    latency: random.int(100, 900),
    ...(generated.length === 0 && random.oneIn(2)
      ? { objects: [pin(random.pick(trees).pin)] }
      : { objects: [clockNamed(ideals.at(-1))], edge: edge(), bound: maybe(4, 'min', 'max') }),
  });
  const uncertainty = (where) => () => ({
    kind: 'clock_uncertainty',
    uncertainty: random.int(20, 300),
    check: check(),
    ...where(),
  });
  const clockEdge = () => defined({ objects: [aClock()], edge: edge(3) });
  const xors = trees.filter(({ role }) => role === 'xor');
  const fixesMode = random.oneIn(2);
  const checksData = !netlist.timesResets && random.oneIn(4);
  const delays = Number(!checksData && random.oneIn(2));
  const maxDelays = latches.length === 0 ? delays : 0;
  const dataCheck = (from, to, kind) => ({
    kind: 'data_check',
    from: defined({ objects: [from], edge: edge() }),
    to: defined({ objects: [to], edge: edge() }),
    check: kind,
    margin: random.int(0, 300),
  });
  const flops = registers.filter((each) => !latches.includes(each));
  const twins = flops.flatMap((a) =>
    flops.filter((b) => a !== b && a.tree === b.tree && a.tree.masters?.length === 1).map((b) => [a, b]),
  );
  return [
    [6, portDelay('input_delay', inputs)],
    [delays ? 0 : 6, portDelay('output_delay', outputs)],
    [varies ? 0 : 1, referred],
    [Math.min(alone.length, 2), sourceLatency],
    [Math.min(2 * ideals.length, 2), networkLatency],
    [2, uncertainty(() => ({ objects: [aClock()] }))],
    [1, uncertainty(() => ({ objects: [pin(random.pick(trees).pin)], check: undefined }))],
    [2, uncertainty(() => ({ from: clockEdge(), to: clockEdge() }))],
    [
      netlist.usesClocksAsData ? 0 : 1,
      () => ({
        kind: 'clock_sense',
        objects: [pin(random.pick(trees).pin)],
        sense: 'stop',
        clocks: [random.pick(leaves)],
      }),
    ],
    [
      fixesMode ? 0 : xors.length,
      () => ({
        kind: 'clock_sense',
        objects: [pin(random.pick(xors).pin)],
        sense: random.pick(['positive', 'negative']),
      }),
    ],
    [
      latches.length === 0 ? 1 : 0,
      () => {
        const order = random.shuffled(clocks);
        const relation = random.pick(['asynchronous', 'logically_exclusive', 'physically_exclusive']);
        return {
          kind: 'clock_groups',
          relation,
          groups: [order.slice(0, 1), order.slice(1, 3)].slice(0, order.length > 1 ? random.int(1, 2) : 1),
        };
      },
    ],
    [checksData ? 0 : 2, () => ({ kind: 'false_path', path: path(true) })],
    [checksData ? 0 : 2, () => ({ kind: 'false_path', path: path(), check: random.pick(['setup', 'hold']) })],
    [2 * maxDelays, () => ({ kind: 'max_delay', path: path(), delay: random.int(500, 4000) })],
    [
      2 * maxDelays,
      () => ({
        kind: 'max_delay',
        path: { ...path(), from: { objects: some(() => cellNamed(register())) } },
        delay: random.int(500, 4000),
        datapathOnly: true,
      }),
    ],
    [2 * delays, () => ({ kind: 'min_delay', path: path(), delay: random.int(0, 3000) })],
    [
      checksData ? 0 : 4,
      () => ({
        kind: 'multicycle',
        path: path(),
        check: random.pick(['setup', 'hold']),
        cycles: random.int(1, 3),
        clock: random.pick(['start', 'end']),
      }),
    ],
    [fixesMode ? 2 : 0, () => ({ kind: 'case_analysis', objects: [port('mode')], value: random.int(0, 1) })],
    [1, () => ({ kind: 'case_analysis', objects: [gatePin()], value: random.int(0, 1) })],
    [
      2,
      () => ({
        kind: 'case_analysis',
        objects: [pin(`${register()}/Q`)],
        value: random.pick(['rise', 'fall']),
      }),
    ],
    [1, () => ({ kind: 'disable_timing', objects: [random.oneIn(2) ? gatePin() : cellNamed(gate().name)] })],
    [1, () => ({ kind: 'disable_timing', objects: [cellNamed(gate().name)], from: 'I0', to: 'O' })],
    [
      checksData && twins.length > 0 ? 2 : 0,
      () => dataCheck(...random.pick(twins).map(({ name }) => pin(`${name}/Q`)), check()),
    ],
    [
      Math.min(latches.length, 2),
      () => ({
        kind: 'borrow_limit',
        objects: [random.oneIn(2) ? aClock() : pin(`${random.pick(latches).name}/D`)],
        limit: random.int(0, 300),
      }),
    ],
  ];
}

/** Of two exceptions with one precedence, Vivado takes the later and OpenSTA the tighter. */
function withoutTies(rules) {
  const level = (points) => points && (points.objects[0].kind === 'clock' ? 'clock' : 'pin');
  const keys = rules.map(({ kind, check, path }) =>
    path && kind !== 'false_path'
      ? [kind, check, level(path.from), level(path.to), !path.through].join()
      : {},
  );
  return rules.filter((_, at) => keys.indexOf(keys[at]) === at);
}

export function mix(seed: number | string) {
  const random = new Random(seed);
  const netlist = new MixNetlist(random);
  const ports = [...netlist.inputs, 'mode'];
  const base =
    random.oneIn(2) && !netlist.registers.some(({ type }) => type.startsWith('LD'))
      ? []
      : [{ kind: 'input_delay', ports, clock: netlist.clocks[0].name, delay: 300 }];
  const rules = ruleMakers(random, netlist).flatMap(([most, make]) =>
    Array.from({ length: random.int(0, most) }, () => defined(make())),
  );
  const timing = [
    ...netlist.generated,
    ...base,
    ...random
      .shuffled(withoutTies(rules))
      .sort((a, b) => Number('referencePin' in a) - Number('referencePin' in b)),
  ];
  const settings = netlist.timesResets ? { presetClearArcs: true } : {};
  const design = circuit(netlist.cells, netlist.ports.join(' '), {
    clocks: netlist.clocks,
    timing,
    settings,
  });
  return { design, part: netlist.varies ? varied : toy };
}

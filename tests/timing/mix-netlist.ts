// The netlist and the clocks of a random mix. docs/timing-evidence.md lists the cases that it keeps off.

import { CONST0, CONST1 } from '@weft/ir';
import { cell, clock, lut, pin, port } from '../../packages/sta/test/support.ts';
import type { Random } from '../support/random.ts';

const PERIODS = [2000, 3000, 4000, 5000, 6000, 8000];
const [NOT, AND, OR, XOR] = [0b01, 0b1000, 0b1110, 0b0110];

export class MixNetlist {
  readonly cells = {};
  readonly ports = ['mode:in'];
  readonly clocks = [];
  readonly generated = [];
  readonly masters = new Set();
  /** Nets that carry clocks. One that has `masters` carries just those, the right way up and through no gate.
   * One that `isSingle` carries one clock one way up. */
  readonly trees = [];
  readonly registers = [];
  readonly gates = [];
  readonly inputs = ['in0', 'in1', 'in2'];
  readonly outputs = ['out0', 'out1', 'out2'];

  constructor(private readonly random: Random) {
    this.timesResets = random.oneIn(8);
    this.usesClocksAsData = random.oneIn(3);
    /** Whether its part has an early and a late delay at each corner. */
    this.varies = !random.oneIn(3);
    const count = random.int(6, 12);
    this.states = Array.from({ length: count }, (_, n) => `q${n}`);
    for (let n = random.int(1, 3); n > 0; n--) this.addPrimary(`clk${n}`);
    if (random.oneIn(2)) this.clocks.push({ ...this.waveform('virtual'), targets: [] });
    for (let n = random.int(1, 6); n > 0; n--) this.growTree();
    this.addLogic();
  }

  private figures(inputs) {
    const { random } = this;
    const delays = inputs.flatMap((name) => [
      [`DELAY_${name}`, random.int(50, 600)],
      [`WIRE_${name}`, random.int(0, 400)],
    ]);
    return { ...Object.fromEntries(delays), SETUP: random.int(-30, 150), HOLD: random.int(-30, 150) };
  }

  /** Some names need escapes in Verilog and in SDF. */
  private add(role, body) {
    const n = Object.keys(this.cells).length;
    const name = [`${role}${n}`, `u/${role}${n}`, `u/v/${role}[${n}]`][n % 3];
    const figures = cell('', {}, this.figures(Object.keys(body.pins))).params;
    this.cells[name] = { ...body, params: { ...figures, ...body.params } };
    return name;
  }

  private drive(role, make) {
    const net = `n${Object.keys(this.cells).length}`;
    const body = make(net);
    return { net, role, pin: `${this.add(role, body)}/${'Q' in body.pins ? 'Q' : 'O'}` };
  }

  private buffer(I) {
    return this.drive('buffer', (O) => cell('BUF', { I, O }));
  }

  private waveform(name) {
    const { random } = this;
    const period = random.pick(PERIODS);
    if (!random.oneIn(3)) return clock(name, period);
    const rise = 100 * random.int(0, 9);
    return clock(name, period, { rise, fall: rise + 100 * random.int(6, period / 100 - 10) });
  }

  private addPrimary(name) {
    this.ports.push(`${name}:in`);
    const masters = [this.waveform(name)];
    if (this.random.oneIn(5)) masters.push({ ...this.waveform(`${name}_added`), targets: [port(name)] });
    this.clocks.push(...masters);
    this.trees.push({ ...this.buffer(name), masters, isSingle: masters.length === 1 });
  }

  private growTree() {
    const { random, trees } = this;
    const { net, masters, isSingle } = random.pick(trees);
    const gate = (role, table, inputs) => this.drive(role, (O) => lut(table, inputs, O));
    const kinds = [
      () => ({ ...this.buffer(net), masters, isSingle }),
      () => ({ ...gate('inverter', NOT, [net]), isSingle }),
      () => gate('gate', random.pick([AND, OR]), [net, random.pick([...this.states, 'mode'])]),
      () => gate('xor', XOR, [net, 'mode']),
      () => gate('join', AND, [this.buffer(net).net, this.buffer(net).net]),
      () => this.drive('mux', (O) => cell('MUXF7', { I0: net, I1: random.pick(trees).net, S: 'mode', O })),
      ...new Array(4).fill(() => this.generate(random.pick(trees.filter((tree) => tree.masters)))),
    ];
    trees.push(random.pick(kinds)());
  }

  /** A generated clock, in a form that its cells can make. */
  private generate({ net, pin: source, masters }) {
    const { random } = this;
    const master = random.pick(masters);
    const divider = (type) =>
      this.drive('divider', (Q) =>
        cell(type, { C: net, D: random.oneIn(2) ? Q : random.pick(this.states), Q }),
      );
    const isPlain = master.rise === 0 && master.fall === master.period / 2;
    const forms = [
      () => [divider('DFF'), { divideBy: random.pick([2, 4]) }],
      () => [
        divider('DFF'),
        {
          edges: random.pick([
            [1, 3, 7],
            [3, 5, 9],
            [1, 5, 7],
          ]),
        },
      ],
      () => [divider('DFFN'), { edges: [2, 4, 6] }],
      () => [this.buffer(net), { edges: [1, 2, 3], edgeShift: [100, 200, 100] }],
      () => {
        const enable = this.drive('enable', (Q) => cell('DFF', { C: net, D: 'in1', Q }));
        return [
          this.drive('gate', (O) => lut(AND, [net, enable.net], O)),
          { divideBy: 1, combinational: true },
        ];
      },
      () => [this.buffer(net), { divideBy: 1 }],
      ...(isPlain
        ? [
            () => [divider('DFF'), { divideBy: 3 }],
            () => [divider('DFF'), { divideBy: 2, invert: true }],
            () => [this.drive('inverter', (O) => lut(NOT, [net], O)), { divideBy: 1, invert: true }],
            () => [this.buffer(net), { multiplyBy: 2 }],
            () => [this.buffer(net), { multiplyBy: 2, dutyCycle: random.pick([30, 60]) }],
          ]
        : []),
    ];
    const [made, form] = random.pick(forms)();
    // With no constraint, a divider leaves its registers unclocked.
    if (made.role === 'divider' && random.oneIn(8)) return made;
    const name = `gen${this.generated.length}`;
    const named = masters.length > 1 || random.oneIn(3) ? { master: master.name } : {};
    const targets = [pin(made.pin)];
    this.masters.add(master.name);
    this.generated.push({
      kind: 'generated_clock',
      name,
      targets,
      masterPin: pin(source),
      ...named,
      ...form,
    });
    return { ...this.buffer(made.net), masters: [{ name }], isSingle: true };
  }

  private addLogic() {
    const { random, states, trees } = this;
    const signals = [...states, ...this.inputs, 'mode'];
    const recent = () => (random.oneIn(2) ? signals.at(-random.int(1, 4)) : random.pick(signals));
    const input = () =>
      random.oneIn(40)
        ? random.pick([CONST0, CONST1])
        : this.usesClocksAsData && random.oneIn(15)
          ? random.pick(trees).net
          : recent();
    for (let n = random.int(8, 20); n > 0; n--) {
      const inputs = Array.from({ length: random.int(1, 3) }, input);
      const table = random.int(1, 2 ** (1 << inputs.length) - 2);
      const made = this.drive('logic', (O) => lut(table, inputs, O));
      signals.push(made.net);
      this.gates.push({ ...made, name: made.pin.slice(0, -2), size: inputs.length });
    }
    const hasLatches = random.oneIn(3);
    for (const Q of states) {
      const tree = random.pick(trees);
      const type =
        hasLatches && tree.isSingle && random.oneIn(2)
          ? random.pick(['LD', 'LDN'])
          : random.oneIn(4)
            ? 'DFFN'
            : 'DFF';
      const pins = { C: tree.net, D: random.pick(signals), Q };
      const earlier = this.registers.flatMap((old) => (old.type.startsWith('DFF') ? old.pins.Q : []));
      if (this.varies && type.startsWith('LD')) pins.D = random.pick(['in0', ...earlier]);
      for (const extra of type.startsWith('DFF') ? ['E', 'R'] : [])
        if (random.oneIn(4)) pins[extra] = random.pick(signals);
      // Each timer cuts a loop where it likes.
      if (this.timesResets && pins.R)
        pins.R = random.pick([...this.inputs, ...states.slice(0, states.indexOf(Q))]);
      this.registers.push({ name: this.add(type.toLowerCase(), cell(type, pins)), type, tree, pins });
    }
    for (const O of this.outputs) this.add('pad', cell('BUF', { I: random.pick(signals), O }));
    this.ports.push(...this.inputs.map((name) => `${name}:in`), ...this.outputs.map((name) => `${name}:out`));
  }
}

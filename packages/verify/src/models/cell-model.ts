import type { Primitive } from '@weft/device';
import { paramBits, paramText, type Cell } from '@weft/ir';
import { BIT_INPUTS, HIGH, LOW, not, type Network, type Signal, type State } from './network.ts';

/** Describes a cell. A model is written from the primitive's documentation, apart from the family's own code. */
export type Model = (cell: CellModel, ...groups: string[]) => void;

/** Models for the types that match a pattern. A model gets the pattern's groups. */
export type Models = readonly (readonly [RegExp, Model])[];

export interface Storage {
  /** Added to the cell's name, where it holds several bits. */
  readonly suffix?: string;
  readonly init: number;
  /** Absent for a latch, which is open while `enable` is high. */
  readonly clock?: Signal;
  readonly data: Signal;
  readonly enable?: Signal;
  /** A synchronous one acts whatever the enable. */
  readonly reset?: { readonly signal: Signal; readonly value: number; readonly async: boolean };
}

export interface BlockOptions {
  readonly suffix?: string;
  /** In place of the cell's type and parameters. */
  readonly settings?: Readonly<Record<string, string>>;
  /** In place of all the cell's input pins. */
  readonly inputs?: Readonly<Record<string, Signal>>;
  readonly isRoot?: boolean;
  /** The output by whose net the block is known. */
  readonly output?: string;
}

const NUMBER = /^(\d+'h[0-9a-f]+|0b[01]+|0x[0-9a-f]+|\d+)$/i;

/** A cell's parameters, with each number spelt one way. Inversions belong to the pins, and empty contents go unsaid. */
export function settingsOf(cell: Cell): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const [name, text] of Object.entries(cell.params)) {
    const value = NUMBER.test(text) ? `0x${paramBits(cell, name).toString(16)}` : text;
    if (!/^IS_\w+_INVERTED$/.test(name) && !(value === '0x0' && /^INITP?_[0-9A-F]+$/.test(name)))
      settings[name] = value;
  }
  return settings;
}

/** One cell's part of a network. */
export class CellModel {
  constructor(
    readonly cell: Cell,
    readonly primitive: Pick<Primitive, 'pins' | 'sideEffects'>,
    readonly network: Network,
  ) {}

  /** What an input reads, past its inverter. */
  input(pin: string, open: number = this.primitive.pins[pin]?.open ?? 0): Signal {
    const net = this.cell.pins[pin];
    const signal = net === undefined ? open : this.network.net(net);
    const cut = pin.indexOf('[');
    const inverter = `IS_${cut < 0 ? pin : pin.slice(0, cut)}_INVERTED`;
    if (!(inverter in this.cell.params)) return signal;
    return signal ^ this.bit(inverter, cut < 0 ? 0 : parseInt(pin.slice(cut + 1)));
  }

  inputs(pins: string): Signal[] {
    return pins.split(' ').map((pin) => this.input(pin));
  }

  /** The pins `A0`, `A1` and so on, or `A[0]`, `A[1]`, whichever the primitive has. */
  bus(name: string, width: number): Signal[] {
    const isVector = `${name}[0]` in this.primitive.pins;
    return Array.from({ length: width }, (_, n) => this.input(isVector ? `${name}[${n}]` : `${name}${n}`));
  }

  allInputs(): Record<string, Signal> {
    const pins = Object.entries(this.primitive.pins).filter(([, { direction }]) => direction !== 'out');
    return Object.fromEntries(pins.map(([pin]) => [pin, this.input(pin)]));
  }

  bits(name: string, fallback = 0): bigint {
    return paramBits(this.cell, name, BigInt(fallback));
  }

  bit(name: string, index = 0, fallback = 0): number {
    return Number((this.bits(name, fallback) >> BigInt(index)) & 1n);
  }

  text(name: string, fallback: string): string {
    return paramText(this.cell, name, fallback).toUpperCase();
  }

  drive(pin: string, signal: Signal): void {
    this.driveNet(this.cell.pins[pin], signal, pin);
  }

  driveNet(net: string | undefined, driver: Signal, pin = 'out'): void {
    if (net === undefined) return;
    const { name, source } = this.cell;
    Object.assign(this.network.netNode(net), { driver, origin: `${name}/${pin}`, source });
  }

  /** Inside the chip, a net that is let go reads zero. */
  driveIf(enable: Signal, pin: string, data: Signal): void {
    const net = this.cell.pins[pin];
    if (net === undefined) return;
    this.network.tristates.set(net, { data, enable });
    this.drive(pin, this.network.and(data, enable));
  }

  /** Adds a register or a latch, and returns its value. */
  store({ suffix = '', init, clock, data, enable = HIGH, reset }: Storage): Signal {
    const { network, cell } = this;
    const state: State = {
      name: cell.name + suffix,
      noun: clock === undefined ? 'latch' : 'register',
      init: init ? 1 : 0,
      inputs: [],
      inputNames: BIT_INPUTS,
      ...(suffix === '' && { dataNet: cell.pins.D, outputNet: cell.pins.Q }),
      source: cell.source,
    };
    const value = network.add({ kind: 'state', state, output: '' }) ^ init;
    const forced = [LOW, LOW];
    let next = clock === undefined ? init : network.select([enable], [value, data]);
    if (clock === undefined) {
      const isOpen = network.and(enable, not(reset?.signal ?? LOW));
      [forced[0], forced[1]] = [network.and(isOpen, not(data)), network.and(isOpen, data)];
    }
    if (reset?.async) forced[reset.value] = network.or(forced[reset.value], reset.signal);
    else if (reset) next = network.select([reset.signal], [next, reset.value]);
    state.inputs = [clock ?? LOW, next ^ init, forced[1 - init], forced[init]];
    return value;
  }

  /** Adds a block that is not seen into, and returns its outputs by name. */
  block(options: BlockOptions): (output: string) => Signal {
    const { cell, network } = this;
    const { suffix = '', settings = { type: cell.type, ...settingsOf(cell) }, isRoot } = options;
    const inputs = options.inputs ?? this.allInputs();
    const inputNames = Object.keys(inputs).sort();
    const state: State = {
      name: cell.name + suffix,
      noun: 'block',
      init: 0,
      settings,
      inputs: inputNames.map((pin) => inputs[pin]),
      inputNames,
      isRoot,
      outputNet: cell.pins[options.output ?? ''],
      source: cell.source,
    };
    if (isRoot) network.roots.push(state);
    return (output) => network.add({ kind: 'state', state, output });
  }

  /** Makes the whole cell one block. */
  opaque(options: BlockOptions = {}): void {
    const { pins, sideEffects } = this.primitive;
    const connected = Object.keys(this.cell.pins).sort();
    const outputs = connected.filter((pin) => pins[pin].direction === 'out');
    const isRoot = sideEffects || connected.some((pin) => pins[pin].pad);
    const outputOf = this.block({ isRoot, output: outputs[0], ...options });
    for (const pin of outputs) this.drive(pin, outputOf(pin));
  }
}

import type { CellTiming, Delay, DelayArc, LaunchArc, TimingCheck } from '@weft/device';
import { paramInt, type Cell } from '@weft/ir';
import { pinList } from '../library/primitives.ts';
import { less, sum, type Figures } from './figures.ts';

// The stages that a path through the block can cross.
const MULTIPLY = 1;
const WIDEN = 2;
const ADD = 4;

/** Where the paths to a point inside the block begin (a pin or bus, or `CLK` for a register), and what they cross. */
type Paths = readonly (readonly [from: string, stages: number])[];

const REGISTER: Paths = [['CLK', 0]];

function through(stage: number, ...inputs: Paths[]): Paths {
  return inputs.flat().map(([from, stages]) => [from, stages | stage]);
}

/** Follows the data through the block as its parameters set it up. */
function dataflow(cell: Cell): { outputs: Paths[]; carry: Paths; registers: Paths } {
  const setting = (name: string): number => paramInt(cell, name);
  const registers: Paths[] = [];
  const stage = (name: string, input: Paths): Paths => {
    if (!setting(name)) return input;
    registers.push(input);
    return REGISTER;
  };
  const pin = (name: string): Paths => [[name, 0]];
  const [a, b, c, d] = ['A', 'B', 'C', 'D'].map((bus) => stage(`${bus}_REG`, pin(bus)));
  const product = through(MULTIPLY, a, b);
  const [high, low, cross] = ['TOP_8x8_MULT_REG', 'BOT_8x8_MULT_REG', 'PIPELINE_16x16_MULT_REG1'].map(
    (name) => stage(name, product),
  );
  const wide = stage('PIPELINE_16x16_MULT_REG2', through(WIDEN, high, low, cross));

  const half = (
    side: string,
    lower: Paths[],
    upper: Paths,
    carries: Paths[],
  ): [output: Paths, adder: Paths] => {
    const select = setting(`${side}OUTPUT_SELECT`);
    const operand = setting(`${side}ADDSUB_UPPERINPUT`) ? upper : REGISTER;
    const carry = carries[setting(`${side}ADDSUB_CARRYSELECT`)] ?? [];
    const adder = through(
      ADD,
      lower[setting(`${side}ADDSUB_LOWERINPUT`)],
      operand,
      carry,
      pin(`ADDSUB${side}`),
    );
    const loaded = through(ADD, adder, upper, pin(`OLOAD${side}`));
    if (select === 1 || (select === 0 && operand === REGISTER)) registers.push(loaded);
    return [[loaded, REGISTER, lower[1], wide][select], adder];
  };
  const bottomInputs = [b, low, wide, []];
  const [bottom, bottomAdder] = half('BOT', bottomInputs, d, [[], [], [], pin('CI')]);
  const topInputs = [a, high, wide, bottomInputs[setting('BOTADDSUB_LOWERINPUT')]];
  const [top, carry] = half('TOP', topInputs, c, [[], [], bottomAdder, bottomAdder]);
  return { outputs: [bottom, top], carry, registers: registers.flat() };
}

/** All the stages that the paths from each start cross. */
function byStart(paths: Paths): Map<string, number> {
  const starts = new Map<string, number>();
  for (const [from, stages] of paths) starts.set(from, (starts.get(from) ?? 0) | stages);
  return starts;
}

/**
 * IceStorm has figures for a few modes of SB_MAC16. Any mode is timed here by the stages that each path
 * crosses, with the worst figure of the mode that crosses the same ones.
 */
export function dspTiming(cell: Cell, figures: Figures): CellTiming {
  const figure = (mode: string, key: string): Delay => figures(`SB_MAC16_${mode}`, key);
  const [adder, accumulator] = ['ADS_U_32P32_BYPASS', 'ACC_U_32P32_BYPASS'];
  const size = (stages: number): string => (stages & WIDEN ? '16X16' : '8X8');
  const multiplies = (stages: number): boolean => (stages & (MULTIPLY | WIDEN)) !== 0;
  const fromRegister = figure('MUL_U_8X8_ALL_PIPELINE', 'CLK>O');
  const registerLead = less(figure('MAC_U_8X8_IM_BYPASS', 'CLK>CO'), figure('MAC_U_8X8_BYPASS', 'B>CO'));
  const toOutput = (stages: number, pin: string): Delay => {
    if (!multiplies(stages)) return figure(adder, 'B>O');
    if (!(stages & ADD)) return figure(`MUL_U_${size(stages)}_BYPASS`, `>${pin}`);
    return sum(
      figure(`MAC_U_${size(stages)}_BYPASS`, 'B>CO'),
      less(figure(adder, 'B>O'), figure(adder, 'B>CO')),
    );
  };
  const pinsOf = (from: string): string[] => (from.length === 1 ? pinList(`${from}[16]`) : [from]);
  const soonest = figure(adder, 'ADDSUBTOP>CO').fast;

  const { outputs, carry, registers } = dataflow(cell);
  const arcs: DelayArc[] = [];
  const launches: LaunchArc[] = [];
  for (const to of pinList('O[32] CO')) {
    for (const [from, stages] of byStart(to === 'CO' ? carry : outputs[Number(to.slice(2, -1)) >> 4])) {
      if (from === 'CLK') {
        const { slow } = stages ? sum(registerLead, toOutput(stages, to)) : fromRegister;
        const delay = { slow: Math.max(slow, fromRegister.slow), fast: figure(accumulator, 'CLK>O').fast };
        launches.push({ clock: 'CLK', edge: 'rise', to, delay });
      } else {
        const delay = { slow: toOutput(stages, to).slow, fast: soonest };
        arcs.push(...pinsOf(from).map((pin) => ({ from: pin, to, delay, sense: 'both' as const })));
      }
    }
  }

  const checks: TimingCheck[] = [];
  const check = (pin: string, setup: Delay, hold: Delay, async = false): void =>
    void checks.push({ clock: 'CLK', edge: 'rise', pin, setup, hold, async });
  for (const [from, stages] of byStart(registers)) {
    if (from === 'CLK') continue;
    const mode = multiplies(stages) ? `MAC_U_${size(stages)}_BYPASS` : accumulator;
    const setup = figure(mode, stages === 0 ? 'setup D' : `setup ${from === 'A' ? 'A' : 'B'}`);
    for (const pin of pinsOf(from)) check(pin, setup, figure('MAC_U_8X8_IM_BYPASS', 'hold D'));
  }
  if (registers.length === 0) return { arcs, launches, checks, clocks: [] };
  for (const pin of pinList('AHOLD BHOLD CHOLD DHOLD OHOLDTOP OHOLDBOT CE')) {
    const like = pin === 'CE' ? 'OHOLDBOT' : pin;
    check(pin, figure(accumulator, `setup ${like}`), figure(accumulator, `hold ${like}`));
  }
  for (const pin of pinList('IRSTTOP IRSTBOT ORSTTOP ORSTBOT'))
    check(pin, figure(accumulator, `recovery ${pin}`), figure(accumulator, `removal ${pin}`), true);
  const gap = 'paths between its own registers have no figure, and CE takes that of OHOLDBOT';
  return { arcs, launches, checks, clocks: [], gap };
}

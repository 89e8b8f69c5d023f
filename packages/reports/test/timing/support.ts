// A Tcl shell with the timing reports, on circuits of the toy part, whose delays are easy to add up.

import { toStr } from '@weft/tcl';
import { createHarness } from '@weft/testing';
import { buf, circuit, dff, lut, toy } from '../../../sta/test/support.ts';
import { Shell } from '../../../tcl-frontend/src/index.ts';
import { reportsPlugin } from '../../src/index.ts';

const register = ({ type, pins }) =>
  type.startsWith('DFF')
    ? {
        clock: pins.C,
        fallingEdge: type === 'DFFN',
        data: pins.D,
        output: pins.Q,
        enable: pins.E,
        reset: pins.R && { net: pins.R, async: true },
      }
    : undefined;

export function open(design, script = '', given = toy) {
  const part = { ...given, library: { register, ...given.library }, retarget: undefined };
  const family = { name: 'toy', partNames: () => [part.name], findPart: () => part };
  const { manager, messages } = createHarness([{ families: [family] }, reportsPlugin]);
  const shell = new Shell({ manager, host: { stdout() {}, stderr() {} }, version: '0' });
  shell.session.design = design;
  const tcl = (command) => toStr(shell.interp.eval(command));
  tcl(script);
  messages.length = 0;
  return {
    tcl,
    messages,
    text: (command) => tcl(`${command} -return_string`),
    json: (command) => JSON.parse(tcl(`${command} -json -return_string`)),
  };
}

const at = (line, cell) => ({ ...cell, source: { file: 'top.v', line } });

/** A register takes 100 ps, with a setup time of 50 and a hold time of 20. The fast corner halves all. */
export const PIPE = circuit(
  {
    tree: buf('clk', 'ck'),
    a: at(3, dff('ck', 'din', 'qa')),
    b: at(4, dff('ck', 'qa', 'qb', { DELAY: 150 })),
    flip: at(5, lut(0b01, ['qb'], 'nb', { DELAY: 200 })),
    gate: at(6, lut(0b1000, ['qa', 'nb'], 'n', { DELAY: 300, WIRE_I1: 40 })),
    c: at(7, dff('ck', 'n', 'dout', { PULSE: 200 })),
  },
  'clk:in din:in dout:out',
);

export const CLOCK = 'create_clock -period 1 [get_ports clk]\n';

/** The cells of each line that matches, where two or more spaces part them. */
export const rowsOf = (text, pattern) =>
  text
    .split('\n')
    .filter((line) => pattern.test(line))
    .map((line) => line.trim().split(/ {2,}/));

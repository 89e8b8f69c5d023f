// Block RAMs and DSP slices on their own, built in the test's process.

import { expect } from 'vitest';
import { buildSketch, packSketch } from './sketch.ts';

/** A cell to a line, as in a `Sketch`. The nets `clk`, `d` and `q` are ports. */
const sketch = (cells: string, periods = {}) => ({ ports: 'clk:E3 d:A8 q:H5', cells, periods });

export function expectRefusal(cells: string, id: string, text: string): void {
  const error = { id, message: expect.stringContaining(text) };
  expect(() => packSketch(sketch(`${cells}\nOBUF out I=d O=q`))).toThrow(expect.objectContaining(error));
}

export const buildCells = (cells: string, periods?: Readonly<Record<string, number>>) =>
  buildSketch(sketch(`BUFG tree I=clk O=c\n${cells}`, periods));

/** Connects each bit of a bus: `bus('PCIN', 48, 'p')` is `PCIN[0]=p0 PCIN[1]=p1` and so on. */
export const bus = (name: string, width: number, stem: string): string =>
  Array.from({ length: width }, (_, bit) => `${name}[${bit}]=${stem}${bit}`).join(' ');

// Speed against Fmax, each over the peer's, with a line from a design's default effort to its high effort.

import { gain, speedUp } from './report.ts';
import type { FlowName, Result } from './runs.ts';

const [WIDTH, HEIGHT] = [760, 440];
const [LEFT, RIGHT, TOP, BOTTOM] = [60, WIDTH - 80, 40, HEIGHT - 50];
const EFFORTS: { flow: FlowName; label: string; colour: string }[] = [
  { flow: 'weft', label: 'Default effort', colour: '#0969da' },
  { flow: 'high', label: 'High effort', colour: '#bc4c00' },
];

const round = (value: number): string => value.toFixed(1);
const text = (x: number, y: number, words: string, more = ''): string =>
  `<text x="${round(x)}" y="${round(y)}"${more}>${words.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`)}</text>`;
const line = (x1: number, y1: number, x2: number, y2: number, colour: string): string =>
  `<path d="M${round(x1)} ${round(y1)}L${round(x2)} ${round(y2)}" stroke="${colour}"/>`;
const dot = (x: number, y: number, colour: string): string =>
  `<circle cx="${round(x)}" cy="${round(y)}" r="4" fill="${colour}"/>`;

/** The whole numbers that span the values and `parity`, and where a value lies between two ends. */
function axis(
  values: readonly number[],
  parity: number,
  from: number,
  to: number,
): { ticks: number[]; at: (value: number) => number } {
  const low = Math.floor(Math.min(parity - 0.5, ...values));
  const high = Math.ceil(Math.max(parity + 0.5, ...values));
  const ticks = Array.from({ length: high - low + 1 }, (_, i) => low + i);
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

export function plot(results: readonly Result[]): string {
  // In doublings, and in tenths.
  const designs = results.map((result) => ({
    name: result.name,
    points: EFFORTS.map(({ flow, colour }) => {
      return { x: Math.log2(speedUp(result, flow)), y: 10 * gain(result, flow), colour };
    }).filter(({ x, y }) => Number.isFinite(x + y)),
  }));
  const all = designs.flatMap(({ points }) => points);
  const across = axis(
    all.map(({ x }) => x),
    0,
    LEFT,
    RIGHT,
  );
  const up = axis(
    all.map(({ y }) => y),
    10,
    BOTTOM,
    TOP,
  );
  const [middle, shade] = [
    ' text-anchor="middle"',
    (isParity: boolean): string => (isParity ? '#000' : '#ddd'),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...across.ticks.flatMap((tick) => [
      line(across.at(tick), TOP, across.at(tick), BOTTOM, shade(tick === 0)),
      text(across.at(tick), BOTTOM + 16, tick < 0 ? `1/${2 ** -tick}` : String(2 ** tick), middle),
    ]),
    ...up.ticks.flatMap((tick) => [
      line(LEFT, up.at(tick), RIGHT, up.at(tick), shade(tick === 10)),
      text(LEFT - 8, up.at(tick) + 4, round(tick / 10), ' text-anchor="end"'),
    ]),
    text((LEFT + RIGHT) / 2, HEIGHT - 12, 'Times as fast as nextpnr', middle),
    text(8, TOP - 16, "Fmax over nextpnr's"),
    ...EFFORTS.flatMap(({ label, colour }, i) => [
      dot(RIGHT - 200 + 110 * i, TOP - 20, colour),
      text(RIGHT - 192 + 110 * i, TOP - 16, label),
    ]),
    ...designs.flatMap(({ name, points }) => {
      const [first, ...rest] = points.map(({ x, y, colour }) => ({ x: across.at(x), y: up.at(y), colour }));
      if (!first) return [];
      return [
        ...rest.map(({ x, y }) => line(first.x, first.y, x, y, '#999')),
        ...[first, ...rest].map(({ x, y, colour }) => dot(x, y, colour)),
        text(first.x + 7, first.y + 4, name),
      ];
    }),
    '</svg>\n',
  ].join('\n');
}

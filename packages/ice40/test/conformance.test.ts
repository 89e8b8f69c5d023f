// What the placer and the router assume of any device, checked on each die, and the graph against IceStorm's.

import { readFileSync } from 'node:fs';
import { NONE } from '@weft/device';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CHIPDB, needTools } from '../../../tests/support/tools.ts';
import { ice40 } from '../src/index.ts';

const scratch = ({ maxFanout }) => ({
  pip: new Int32Array(maxFanout),
  node: new Int32Array(maxFanout),
  delay: new Int32Array(maxFanout),
});

describe.each([
  ['ice40hx1k-tq144', '1k', { LC: 1280, RAM: 16, IO: 96, GB: 8, PLL: 1 }],
  ['ice40up5k-sg48', '5k', { LC: 5280, RAM: 30, IO: 39, GB: 8, PLL: 1, MAC16: 8, SPRAM: 4 }],
  ['ice40hx8k-ct256', '8k', { LC: 7680, RAM: 32, IO: 206, GB: 8, PLL: 2 }],
])('%s', (name, die, slots) => {
  const device = () => ice40.findPart(name).device();

  test('has the slots of its data sheet', () => {
    const { kinds, slotKind } = device().geometry;
    const counts = kinds.map((kind, id) => [kind, slotKind.filter((other) => other === id).length]);
    expect(Object.fromEntries(counts)).toMatchObject(slots);
  });

  test('finds each slot by its name, inside its site and the grid', () => {
    const geometry = device().geometry;
    const { slotSite, siteStart, slotX, slotY, width, height } = geometry;
    const faulty = [...slotSite.keys()].filter((slot) => {
      const first = siteStart[slotSite[slot]];
      const inSite = slot >= first && slot < siteStart[slotSite[slot] + 1] && slotX[slot] === slotX[first];
      return (
        !inSite ||
        geometry.findSlot(geometry.slotName(slot)) !== slot ||
        slotX[slot] >= width ||
        slotY[slot] >= height
      );
    });
    expect(faulty).toEqual([]);
    expect(geometry.findSlot('nowhere')).toBe(NONE);
  });

  test('expands to PIPs that agree with their ends and their delays', () => {
    const { graph } = device();
    const [out, next] = [scratch(graph), scratch(graph)];
    fc.assert(
      fc.property(fc.noBias(fc.nat(graph.nodeCount - 1)), (node) => {
        const count = graph.expand(node, NONE, graph.x0[node], graph.y0[node], out);
        expect(count).toBeLessThanOrEqual(
          graph.classes[graph.nodeClass[node]].terminal ? 0 : graph.maxFanout,
        );
        for (let i = 0; i < count; i++) {
          const [via, wire] = [out.pip[i], out.node[i]];
          expect([graph.pipSource(via), graph.pipTarget(via)]).toEqual([node, wire]);
          if (graph.expand(wire, via, graph.x1[wire], graph.y1[wire], next) === 0) continue;
          expect(next.delay[0]).toBe(graph.hopDelay(via, next.pip[0], 'slow'));
          expect(graph.hopDelay(via, next.pip[0], 'fast')).toBeLessThan(next.delay[0]);
        }
      }),
    );
  });

  test("has every PIP of IceStorm's database but the LUT cascade, and no other", (context) => {
    needTools(context, [CHIPDB]);
    const { graph } = device();
    const nodes = [];
    const cascades = new Set();
    const expected = [];
    let head = [];
    for (const line of readFileSync(`${CHIPDB}/chipdb-${die}.txt`, 'latin1').split('\n')) {
      const words = line.split(' ');
      if (line.startsWith('.')) head = words;
      else if (line === '') continue;
      else if (head[0] === '.net') {
        nodes[head[1]] ??= graph.findNode(Number(words[0]), Number(words[1]), words[2]);
        if (words[2].endsWith('/lout')) cascades.add(head[1]);
      } else if (/^\.(buffer|routing)$/.test(head[0]) && !cascades.has(words[1])) {
        expected.push(nodes[words[1]] * graph.nodeCount + nodes[head[3]]);
      }
    }
    const out = scratch(graph);
    const actual = new Map();
    for (let node = 0; node < graph.nodeCount; node++) {
      for (let y = graph.y0[node]; y <= graph.y1[node]; y++) {
        for (let x = graph.x0[node]; x <= graph.x1[node]; x++) {
          for (let i = graph.expand(node, NONE, x, y, out) - 1; i >= 0; i--)
            actual.set(out.pip[i], node * graph.nodeCount + out.node[i]);
        }
      }
    }
    const sorted = (values) => Buffer.from(Float64Array.from(values).sort().buffer);
    expect(actual.size).toBe(expected.length);
    expect(sorted(actual.values()).equals(sorted(expected))).toBe(true);
  });
});

test('every part has pins, and is found as people write it', () => {
  for (const name of ice40.partNames()) {
    const part = ice40.findPart(name.toUpperCase().replace('ICE', 'iCE'));
    expect(part.name).toBe(name);
    expect(part.judgeProperty('port', 'PACKAGE_PIN', 'ZZ99').verdict).toBe('refused');
  }
  expect(ice40.findPart('iCE40UP5K-SG48ITR').name).toBe('ice40up5k-sg48');
  expect(ice40.findPart('ice40up5k')).toBeUndefined();
  expect(ice40.findPart('ice40hx1k-ct256')).toBeUndefined();
});

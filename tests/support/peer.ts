// Compares the configuration bits of a bitstream with those that nextpnr sets for the same design.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { build } from './build.ts';
import type { Configuration } from './configuration.ts';
import { readConfiguration, unpack } from './decode.ts';
import { type Design, toPcf } from './design.ts';
import { hardSites, settingsOf } from './hard-blocks.ts';
import { parsePart } from './parts.ts';
import { mustRun } from './process.ts';
import { JUDGE_TOOLS, type Tool } from './tools.ts';

export const PEER_TOOLS: readonly Tool[] = [...JUDGE_TOOLS, 'yosys', 'nextpnr-ice40'];

/** Builds a design with Debian's Yosys and nextpnr, and gives the path of the .asc. */
export async function buildWithPeer(
  design: Design,
  folder: string,
  pullUps: readonly string[] = [],
): Promise<string> {
  const { device, package: name } = parsePart(design.part);
  const pcf = toPcf(design.pins).replace(/(?<=^set_io )\S+/gm, (bit) =>
    pullUps.includes(bit) ? `-pullup yes ${bit}` : bit,
  );
  writeFileSync(join(folder, 'peer.pcf'), pcf);
  await mustRun(
    'yosys',
    ['-q', '-p', `synth_ice40 -top ${design.top} -json peer.json`, ...design.sources],
    folder,
  );
  const flags = `--${device} --package ${name} --json peer.json --pcf peer.pcf --asc peer.asc`;
  await mustRun('nextpnr-ice40', [...flags.split(' '), '--timing-allow-fail'], folder);
  return join(folder, 'peer.asc');
}

/**
 * One line for each function that is set, outside the routing, the logic tiles and the block RAMs. Blocks that
 * a placer is free to move are listed by their settings alone.
 */
function describeBits(bits: Configuration): string[] {
  const movable = hardSites(bits.part).filter(({ type }) => type === 'MAC16' || type === 'SPRAM');
  const theirs = new Set(movable.flatMap(({ settings }) => [...settings.values()].map((at) => at.join())));
  const meanings = new Map(
    hardSites(bits.part).flatMap(({ type, settings }) =>
      [...settings].map(([key, at]) => [at.join(), ` (${type} ${key})`] as const),
    ),
  );
  const lines = movable.map((site) => `${site.type} ${JSON.stringify(settingsOf(site, bits))}`);
  for (const { kind, x, y } of bits.tiles.values()) {
    if (kind === 'logic' || kind.startsWith('ram')) continue;
    for (const name of bits.names(x, y)) {
      const [at, digits] = [[x, y, name].join(), bits.get(x, y, name)];
      // nextpnr turns on every column buffer. `checkColumnBuffers` asks for those that are needed.
      if (name.startsWith('ColBufCtrl.') || theirs.has(at) || !digits.includes('1')) continue;
      lines.push(`(${x}, ${y}) ${name}${meanings.get(at) ?? ''} = ${digits}`);
    }
  }
  return lines;
}

/** What only one of two .asc files sets, as lines that start with `ours` or `nextpnr`. */
export function differences(part: string, ours: string, peer: string): string[] {
  const [left, right] = [ours, peer].map((asc) => describeBits(readConfiguration(asc, part)));
  const surplus = left.filter((line) => {
    const match = right.indexOf(line);
    if (match >= 0) right.splice(match, 1);
    return match < 0;
  });
  return [...surplus.map((line) => `ours: ${line}`), ...right.map((line) => `nextpnr: ${line}`)];
}

interface PeerOptions {
  /** Ports whose pull-up a constraint asks for. */
  pullUps?: readonly string[];
  /** Bits that Weft must set and nextpnr 0.4 does not, in the words of `differences`. */
  beyondPeer?: readonly string[];
}

/** Builds a circuit with Weft, requires nextpnr's configuration bits of it, and gives the path of its .asc. */
export async function buildLikePeer(
  design: Design & { folder: string },
  { pullUps = [], beyondPeer = [] }: PeerOptions = {},
): Promise<string> {
  const constraints = pullUps.map((port) => `set_property PULLUP true [get_ports {${port}}]\n`).join('');
  const asc = await unpack(await build(design, design.folder, { constraints }), design.folder);
  const found = differences(design.part, asc, await buildWithPeer(design, design.folder, pullUps));
  expect(found.sort()).toEqual([...beyondPeer].sort());
  return asc;
}

import { dirname } from 'node:path';
import { parsePart } from './parts.ts';
import { mustRun } from './process.ts';

/** The worst negative slack of a `report_timing_summary`, in nanoseconds. */
export function parseWns(report: string): number {
  const match = /Design Timing Summary[^]*?^ *WNS\(ns\).*\r?\n *-[- ]*\r?\n *(\S+)/m.exec(report);
  const wns = Number(match?.[1]);
  if (!Number.isFinite(wns)) throw new Error('The timing summary gives no WNS');
  return wns;
}

/** The longest register-to-register path of an .asc by `icetime`, in nanoseconds. */
export async function icetimeDelay(asc: string, part: string): Promise<number> {
  const { device, package: name } = parsePart(part);
  const { stdout } = await mustRun('icetime', ['-d', device, '-P', name, '-i', '-t', asc], dirname(asc));
  const delay = Number(/^Total path delay: ([\d.]+) ns/m.exec(stdout)?.[1]);
  if (!(delay > 0)) throw new Error(`icetime found no path in ${asc}`);
  return delay;
}

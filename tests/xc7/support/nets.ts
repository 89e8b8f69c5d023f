// Compares the nets of Weft's routed design with those that xc7check.py finds in its bitstream.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Site pins, such as `SLICE_X0Y0/AQ`, by the pin that drives them. Weft's constants are `0` and `1`. */
export type SitePins = Readonly<Record<string, readonly string[]>>;

/** The wiring that `--nets` leaves out, as xc7check.py knows it. */
export interface Wires {
  /**
   * For an input with no switch set on its way: what drives it. For an output: the inputs that its site can pass
   * to it, and the outputs that share its wire in a block RAM tile.
   */
  feeds: SitePins;
  /** For an input at which a route ends: the last switch on the way. Several inputs may lie behind one. */
  ends: Readonly<Record<string, number>>;
}

/** Tcl for a routed design. No query gives the level of a tied pin, so that comes from the netlist. */
export const NETS_SCRIPT = `apply {{} {
  set file [open routed-pins.txt w]
  set nets [get_nets -hierarchical -top_net_of_hierarchical_group]
  foreach pin [get_pins -leaf -of_objects $nets] { set hasNet($pin) 1 }
  foreach pin [get_pins -hierarchical -filter {IS_LEAF && DIRECTION == IN}] {
    if {![info exists hasNet($pin)]} { puts $file "tied\\t$pin\\t[get_site_pins -quiet -of_objects $pin]" }
  }
  foreach net $nets {
    set driver [get_site_pins -quiet -of_objects $net -filter {DIRECTION == OUT}]
    puts $file "net\\t$driver\\t[get_site_pins -quiet -of_objects $net]"
  }
  close $file
}}
write_verilog -force -mode sta routed.v`;

/** The level of each cell pin that the netlist ties, as in `cell/D[3]`. */
function levelsOf(netlist: string): Map<string, string> {
  const levels = new Map<string, string>();
  for (const [, cell, ports] of netlist.matchAll(/ \\?(\S+) +\(\n((?: {4}\..*\n)+) {2}\);/g)) {
    for (const [, port, bus, signals] of ports.matchAll(/\.(\w+)\((\{?)(.*?)\}?\),?$/gm)) {
      const bits = signals.split(', ').reverse();
      bits.forEach((bit, n) => /^1'b/.test(bit) && levels.set(`${cell}/${port}${bus && `[${n}]`}`, bit[3]));
    }
  }
  return levels;
}

/** Reads what `NETS_SCRIPT` wrote. */
export function routedNets(folder: string): SitePins {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const levels = levelsOf(read('routed.v'));
  const nets: Record<string, string[]> = {};
  for (const line of read('routed-pins.txt').split('\n').slice(0, -1)) {
    const [kind, first, pins] = line.split('\t');
    const driver = kind === 'net' ? first : levels.get(first);
    const loads = pins.split(' ').filter((pin) => pin && pin !== driver);
    if (loads.length === 0) continue;
    if (!driver) throw new Error(`Nothing drives ${loads[0]} in the routed design: ${line}`);
    (nets[driver] ??= []).push(...loads);
  }
  return nets;
}

/** One line for each load that has another driver in the bitstream, and for each that only the bitstream has. */
export function netDifferences(routed: SitePins, found: { nets: SitePins; wires: Wires }): string[] {
  const { feeds, ends } = found.wires;
  const level = (pin: string): string => pin.replace(/^TIEOFF.*HARD/, '');
  const driverOf = new Map(
    Object.entries(found.nets).flatMap(([driver, loads]) => loads.map((load) => [load, level(driver)])),
  );
  const upstream = (pin: string): string[] =>
    driverOf.has(pin) ? [driverOf.get(pin)!] : (feeds[pin] ?? []).map(level);
  const wanted = new Set<number>();
  // A route may pass through a site, but not through a cell.
  const comesFrom = (pin: string, driver: string, seen: string[]): boolean => {
    if (pin === driver) return true;
    if (seen.includes(pin) || (pin in routed && !/^RAMB/.test(pin))) return false;
    const isOnRoute = upstream(pin).some((next) => comesFrom(next, driver, [...seen, pin]));
    if (isOnRoute) wanted.add(ends[pin]);
    return isOnRoute;
  };
  const wrong = Object.entries(routed).flatMap(([driver, loads]) =>
    loads
      .filter((load) => !comesFrom(load, driver, []))
      .map((load) => `${load} needs ${driver}, and has ${upstream(load)[0] ?? 'nothing'}`),
  );
  const extra = [...driverOf]
    .filter(([load, driver]) => load in ends && !wanted.has(ends[load]) && driver.includes('/'))
    .map(([load, driver]) => `${load} is on no net, and has ${driver}`);
  return [...wrong, ...extra];
}

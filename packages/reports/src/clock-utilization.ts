import { objectsOf, siteOfCell, type Part } from '@weft/device';
import { flatten, groupBy, pinName, reached, rows, type Cell, type Design, type FlatNet } from '@weft/ir';
import { defineReport } from '@weft/pipeline';
import { clocksOnNet } from '@weft/sta';
import { z } from 'zod';
import { clockNets, isClockLoad, type ClockNet } from './clock-nets.ts';
import { boxedTable, header, nanoseconds, numbered, type Section } from './layout.ts';

const DRIVER = ['Driver Type/Pin', 'Constraint', 'Site', 'Clock Region'];
const LOADS = ['Clock Loads', 'Non-Clock Loads'];
const NAMES = ['Driver Pin', 'Net'];

/** A name as the one pattern of a query. The query reads its word as a list, so it is quoted twice. */
function asPattern(name: string): string {
  if (/^[\w/.]+$/.test(name)) return name;
  if (/^[^\s{}\\"]+$/.test(name)) return `{${name}}`;
  const escape = (text: string): string => text.replace(/[^\w/.]/gu, (c) => (c === '\n' ? '\\n' : `\\${c}`));
  return escape(escape(name));
}

class ClockReport {
  private readonly nets: readonly ClockNet[];

  constructor(
    private readonly design: Design,
    private readonly part: Part,
  ) {
    this.nets = clockNets(flatten(design.netlist, part.library), part.library);
  }

  sections(): Section[] {
    const [global, regional, local] = ['global', 'regional', 'local'].map((is) =>
      this.nets.filter(({ reach }) => reach === is),
    );
    const sources = [...new Set(global.flatMap((clock) => clock.sources))];
    const ids = (prefix: string, indexes: readonly number[]): string =>
      indexes.map((i) => prefix + i).join(', ');
    const feeding = (clock: ClockNet): number[] => clock.sources.map((net) => sources.indexOf(net));
    const fed = (net: FlatNet): number[] =>
      global.flatMap((clock, i) => (clock.sources.includes(net) ? i : []));
    const tail = ['Load Clock Region', ...LOADS, 'Clock Period', 'Clock', ...NAMES];
    const table = (title: string, titles: readonly string[], body: string[][]): Section[] => [
      { title, lines: boxedTable(titles, body, 2) },
    ];
    const others = (title: string, kind: string, clocks: readonly ClockNet[]): Section[] => {
      const body = clocks.map(({ net }, i) => [kind[0].toLowerCase() + i, ...this.row(net, true)]);
      return body.length > 0 ? table(title, [`${kind} Id`, ...DRIVER, ...tail], body) : [];
    };
    return [
      { title: 'Clock Primitive Utilization', lines: this.primitives() },
      ...table(
        'Global Clock Resources',
        ['Global Id', 'Source Id', ...DRIVER, ...tail],
        global.map((clock, i) => [`g${i}`, ids('src', feeding(clock)), ...this.row(clock.net, true)]),
      ),
      ...table(
        'Global Clock Source Details',
        ['Source Id', 'Global Id', ...DRIVER, ...LOADS, 'Source Clock Period', 'Source Clock', ...NAMES],
        sources.map((net, i) => [`src${i}`, ids('g', fed(net)), ...this.row(net, false)]),
      ),
      ...others('Regional Clock Resources', 'Regional', regional),
      ...others('Local Clock Details', 'Local', local),
      ...this.regions(global),
    ];
  }

  /** Constraints that would put the clock cells where they are now. */
  locations(): string[] {
    const { design, part } = this;
    const lines = (title: string, body: readonly string[]): string[] =>
      body.length > 0 ? [`# Location of ${title}`, ...body, ''] : [];
    const settable = rows(design.netlist.cells).flatMap((cell) => {
      const site = part.library.primitives.get(cell.type)?.category === 'clock' && this.siteOf(cell);
      return site && part.judgeProperty('cell', 'LOC', site)?.verdict === 'honoured' ? [{ cell, site }] : [];
    });
    const cells = [...groupBy(settable, ({ cell }) => /^BUFG|^MMCM|^PLL|.*/.exec(cell.type)?.[0])].flatMap(
      ([type, group]) =>
        lines(
          `${type} Primitives`,
          group.map(({ cell, site }) => `set_property LOC ${site} [get_cells ${asPattern(cell.name)}]`),
        ),
    );
    const ports = this.clockPorts().flatMap(({ name, properties: { PACKAGE_PIN } }) =>
      PACKAGE_PIN
        ? `set_property PACKAGE_PIN ${asPattern(PACKAGE_PIN.value)} [get_ports ${asPattern(name)}]`
        : [],
    );
    return [...cells, ...lines('clock ports', ports)];
  }

  /** Those whose pad feeds a clock net, a clock buffer or a PLL. */
  private clockPorts(): FlatNet['ports'] {
    const { library } = this.part;
    const flat = flatten(this.design.netlist, library);
    const carriesClock = ({ loads }: FlatNet): boolean => loads.some((pin) => isClockLoad(library, pin));
    return flat.ports.filter((port) =>
      flat
        .net(port.net)
        ?.loads.some(({ cell }) =>
          flat.pinsOf(cell.name).some((pin) => pin.direction === 'out' && carriesClock(pin.net)),
        ),
    );
  }

  private primitives(): string[] {
    const { design, part } = this;
    const cells = rows(design.netlist.cells);
    const fixed = part.utilization(
      design,
      cells.filter(({ properties }) => 'LOC' in properties),
    );
    const body = part
      .utilization(design, cells)
      .filter(({ group }) => group === 'Clocking')
      .map(({ name, alias = name, used, available }) =>
        [alias, used, available ?? '', fixed.find((use) => use.name === name)?.used ?? 0, 0, 0].map(String),
      )
      .sort(([a], [b]) => (a < b ? -1 : 1));
    return boxedTable(['Type', 'Used', 'Available', 'LOC', 'Clock Region', 'Pblock'], body);
  }

  private row(net: FlatNet, withRegions: boolean): string[] {
    const { design, part } = this;
    const driver = net.drivers.at(0);
    const clockLoads = net.loads.filter((pin) => isClockLoad(part.library, pin)).length;
    const clocks = clocksOnNet(design, part, net);
    const regions = new Set(net.loads.flatMap(({ cell }) => this.regionOf(cell) ?? []));
    return [
      driver ? `${driver.cell.type}/${driver.name}` : 'Port',
      driver?.cell.properties.LOC?.value ?? 'None',
      (driver && this.siteOf(driver.cell)) ?? '',
      (driver && this.regionOf(driver.cell)) ?? 'n/a',
      ...(withRegions ? [regions.size > 0 ? String(regions.size) : 'n/a'] : []),
      String(clockLoads),
      String(net.loads.length - clockLoads),
      clocks.length > 0 ? nanoseconds(3)(Math.min(...clocks.map(({ period }) => period))) : '',
      clocks.length > 1 ? 'Multiple' : (clocks[0]?.name ?? ''),
      driver ? pinName(driver) : (net.ports[0]?.name ?? ''),
      net.name,
    ];
  }

  private regions(global: readonly ClockNet[]): Section[] {
    const body = global.flatMap(({ net }, i) =>
      [...groupBy(net.loads, ({ cell }) => this.regionOf(cell))].flatMap(([region, loads]) => {
        const clockLoads = loads.filter((pin) => isClockLoad(this.part.library, pin)).length;
        return region
          ? [[region, `g${i}`, String(clockLoads), String(loads.length - clockLoads), net.name]]
          : [];
      }),
    );
    body.sort(([a], [b]) => a.localeCompare(b, 'en'));
    const lines = boxedTable(['Clock Region', 'Global Id', ...LOADS, 'Net'], body, 2);
    return body.length > 0 ? [{ title: 'Clock Regions : Global Clock Summary', lines }] : [];
  }

  private siteOf({ name }: Cell): string | undefined {
    return siteOfCell(this.design, this.part, name);
  }

  private regionOf({ name }: Cell): string | undefined {
    if (!reached(this.design, 'placed')) return undefined;
    return objectsOf(this.design, this.part).relations.clock_region?.cell?.(name, {})[0];
  }
}

export const reportClockUtilization = defineReport({
  name: 'report_clock_utilization',
  summary: 'Reports the clock buffers, the nets that they drive, and where those reach.',
  needs: 'netlist',
  cacheable: true,
  options: z.object({
    writeXdc: z
      .string()
      .min(1)
      .optional()
      .describe('Write the locations of the clock cells to this file, not the report.'),
  }),
  render(design, { writeXdc }, context) {
    const report = new ClockReport(design, context.part(design.part));
    const lines = [
      ...header('report_clock_utilization', design),
      'Clock Utilization Report',
      '',
      ...numbered(report.sections()),
    ];
    if (writeXdc === undefined) return [...lines, ...report.locations()].join('\n');
    context.writeFile(writeXdc, report.locations().join('\n'));
    return lines.join('\n');
  },
});

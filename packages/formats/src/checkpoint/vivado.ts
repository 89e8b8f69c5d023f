// What can be read of a checkpoint that Vivado wrote.

import path from 'node:path';
import {
  createDesign,
  tableOf,
  WeftError,
  withFields,
  type Design,
  type Direction,
  type Port,
} from '@weft/ir';
import { decodeText, type Log } from '@weft/pipeline';
import { edifDesign } from '../edif/design.ts';
import type { Archive } from './archive.ts';
import { damaged } from './errors.ts';
import type { Parts } from './weft.ts';

export const VIVADO_MANIFEST = 'dcp.xml';

/** In the order in which Vivado applies them. */
const XDC_TYPES = ['XDC_EARLY', 'XDC', 'XDC_LATE'];
const MAX_PORT_BITS = 100_000;
const DIRECTIONS: Readonly<Record<string, Direction>> = { input: 'in', output: 'out', inout: 'inout' };

export interface ConstraintText {
  /** The archive's path, and then the entry's name. */
  readonly file: string;
  readonly text: string;
}

export interface VivadoCheckpoint {
  readonly design: Design;
  readonly xdc: readonly ConstraintText[];
  /** Its netlist is encrypted, so the design is its ports around a black box. */
  readonly isSealed: boolean;
}

interface Tag {
  readonly tag: string;
  readonly type?: string;
  readonly name: string;
}

/** The manifest is a flat list of empty elements, each with a `Name`. */
function tagsOf(xml: string): Tag[] {
  return [...xml.matchAll(/<(\w{1,40})\s([^<>]{0,4000})>/g)].flatMap(([, tag, attributes]) => {
    const [type, name] = [/\bType="([^"]*)"/, /\bName="([^"]*)"/].map((key) => key.exec(attributes)?.[1]);
    return name === undefined ? [] : [{ tag, type, name }];
  });
}

function portsOfStub(stub: string, file: string): Port[] {
  const declaration =
    /^[ \t]{0,40}(?:\(\*.{0,4000}?\*\) ?)?(input|output|inout) (?:\[(\d+):(\d+)\])?\\?([^\s;]{1,1000})/gm;
  const ports: Port[] = [];
  for (const [, word, left, right, bus] of stub.matchAll(declaration)) {
    const common = { direction: DIRECTIONS[word], properties: {} };
    if (left === undefined) ports.push({ name: bus, net: bus, ...common });
    const [low, high] = [Math.min(+left, +right), Math.max(+left, +right)];
    if (ports.length + high - low > MAX_PORT_BITS || high > 2 ** 31)
      throw damaged(file, `Its stub has more than ${MAX_PORT_BITS} port bits.`);
    for (let bit = low; bit <= high; bit++) {
      const name = `${bus}[${bit}]`;
      ports.push({ name, net: name, bus, ...(+left < +right && { ascending: true }), ...common });
    }
  }
  return ports;
}

function sealedDesign(top: string, part: string, ports: readonly Port[]): Design {
  const pins = Object.fromEntries(ports.map(({ name, direction, net }) => [name, { direction, net }]));
  const netlist = {
    ports: tableOf(ports),
    cells: tableOf([]),
    nets: tableOf(ports.map(({ net }) => ({ name: net, aliases: [], properties: {} }))),
    instances: tableOf([
      { name: 'encrypted', module: `${top}_encrypted`, blackBox: true as const, pins, properties: {} },
    ]),
  };
  return createDesign({ stage: 'netlist', name: top, top, part, netlist });
}

/** Lines that cannot apply are blanked, so that the others keep their numbers. */
function constraintsIn(xdc: string, isSealed: boolean): string {
  // Vivado notes the origin of each constraint as if that were one too.
  const isNote = (line: string): boolean => /^set_property (src_info|SRC_FILE_INFO) /.test(line);
  const isOnPorts = (line: string): boolean =>
    /^(set_property|create_clock) /.test(line) && !/\[get_(?!ports )/.test(line);
  const lines = xdc.split('\n').map((line) => (isNote(line) || (isSealed && !isOnPorts(line)) ? '' : line));
  return lines.join('\n');
}

export function decodeVivadoCheckpoint(
  archive: Archive,
  context: Parts & { readonly log: Log },
  partName?: string,
): VivadoCheckpoint {
  const { file } = archive;
  const { log } = context;
  const textOf = (name: string): string => decodeText(archive.read(name));
  const tags = tagsOf(textOf(VIVADO_MANIFEST));
  const valueOf = (wanted: string): string | undefined => tags.find(({ tag }) => tag === wanted)?.name;
  const entries = (wanted: string): string[] =>
    tags.flatMap(({ type, name }) => (type === wanted ? name : []));
  const [top, itsPart, [edif]] = [valueOf('Top'), valueOf('Part'), entries('EDIF')];
  if (!top || !itsPart || !edif) throw damaged(file, `Its ${VIVADO_MANIFEST} names no top, part or netlist.`);
  const about = `'${file}' is a checkpoint of '${top}' on ${itsPart}, from ${valueOf('PRODUCT') ?? 'Vivado'}`;
  let part: string;
  try {
    part = context.part(partName ?? itsPart).name;
  } catch (error) {
    throw error instanceof WeftError ? new WeftError(error.id, `${about}. ${error.message}`) : error;
  }
  log.info('Checkpoint 1-10', `${about}.`);

  const netlist = archive.read(edif);
  const isSealed = netlist.toString('latin1', 0, 3) === 'Xlx';
  const ports = isSealed ? entries('VERILOG_STUB').flatMap((name) => portsOfStub(textOf(name), file)) : [];
  const design = isSealed
    ? sealedDesign(top, part, ports)
    : edifDesign(decodeText(netlist), path.join(file, edif), { ...context, partName: part, top });
  if (isSealed) {
    const text = `The netlist in '${file}' is encrypted, so Weft reads only its ${ports.length} ports and their constraints, around a black box. In Vivado, write_edif and write_xdc give files that Weft reads.`;
    log.critical('Checkpoint 1-11', text);
  }
  if (entries('XDEF').length > 0) {
    const text = `Any placement and routing in '${file}' are in Vivado's closed format, and are not read. read_bitstream reads them from its bitstream.`;
    log.critical('Checkpoint 1-12', text);
  }
  const xdc = XDC_TYPES.flatMap(entries).map((name) => ({
    file: path.join(file, name),
    text: constraintsIn(textOf(name), isSealed),
  }));
  return { design: withFields(design, { outOfContext: valueOf('OutOfContext') === '1' }), xdc, isSealed };
}

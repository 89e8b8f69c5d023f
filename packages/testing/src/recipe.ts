import type { CellBody } from '@weft/device';
import {
  CONST0,
  CONST1,
  createDesign,
  isConstant,
  tableOf,
  type Cell,
  type ClockConstraint,
  type Design,
  type Direction,
  type Instance,
  type Net,
  type PinDirections,
  type Port,
  type Properties,
  type Terminal,
} from '@weft/ir';

/** What a fragment builds with. Every choice is drawn beforehand, so that fast-check can shrink it. */
export interface Builder {
  /** An input, a constant or the output of an earlier fragment, so it closes no loop. */
  pick(): string;
  /** Mostly a clock port, now and then what `pick` gives. */
  clock(): string;
  /** A new net, for a cell of this fragment to drive. Later fragments may read it unless it is `hidden`. */
  net(hidden?: boolean): string;
  /** A function is called once all nets exist, with a `pick` that reaches later fragments too. */
  add(body: CellBody | ((pickAny: () => string) => CellBody)): void;
}

/** Adds a few related cells to a generated design. */
export type Fragment = (builder: Builder) => void;

export const SCOPES = [undefined, 'u0', 'u0/u1', 'u2'] as const;
export const MARKS = [
  'cell DONT_TOUCH',
  'cell KEEP',
  'net DONT_TOUCH',
  'net KEEP',
  'pin clock',
  'net clock',
] as const;

/** A constant, a distance back through the nets made so far or, below zero, an input. */
export type Choice = number | typeof CONST0 | typeof CONST1;

export interface Item {
  readonly fragment: Fragment;
  readonly choices: readonly Choice[];
  /** A clock port by number, or a derived clock. */
  readonly clock: number | undefined;
  readonly scope: (typeof SCOPES)[number];
  readonly mark: (typeof MARKS)[number] | undefined;
  /** How many fragments like this one follow, reading the same nets. */
  readonly copies: number;
  /** Its nets go to output ports. Logic that reaches no port is dead. */
  readonly observed: boolean;
}

export interface Recipe {
  readonly part: string;
  readonly inputs: number;
  readonly clocks: number;
  readonly maxOutputs: number;
  readonly items: readonly Item[];
  /** More output ports, which may share a net or carry an input or a constant. */
  readonly outputs: readonly Choice[];
  readonly untouchable: (typeof SCOPES)[number];
}

function marked(item: Item, owner: 'cell' | 'net'): Properties {
  const [kind, name] = item.mark?.split(' ') ?? [];
  return kind === owner && name !== 'clock' ? { [name]: { value: 'true' } } : {};
}

/** `nets` starts with `inputs` inputs. */
function choose(choice: Choice, nets: readonly string[], inputs: number): string {
  if (typeof choice === 'string') return choice;
  return choice < 0 ? nets[(-1 - choice) % inputs] : nets[nets.length - 1 - (choice % nets.length)];
}

function port(bus: string, bit: number, direction: Direction, net = `${bus}[${bit}]`): Port {
  return { name: `${bus}[${bit}]`, bus, direction, net, properties: {} };
}

export function buildDesign(recipe: Recipe, library: PinDirections): Design {
  const clockPorts = Array.from({ length: recipe.clocks }, (_, bit) => port('clk', bit, 'in'));
  const dataPorts = Array.from({ length: recipe.inputs }, (_, bit) => port('d', bit, 'in'));
  const nets: Net[] = [...clockPorts, ...dataPorts].map(({ net }) => ({
    name: net,
    aliases: [],
    properties: {},
  }));
  const targets: Terminal[] = clockPorts.map(({ name }) => ({ kind: 'port', name }));
  const readable = dataPorts.map(({ net }) => net);
  const observed: string[] = [];
  const pending: (() => Cell)[] = [];

  for (const item of recipe.items) {
    const earlier = [...readable];
    const prefix = item.scope ? `${item.scope}/` : '';
    for (let copy = 0; copy <= item.copies; copy++) {
      let drawn = 0;
      const next = (): Choice => item.choices[drawn++ % item.choices.length];
      const pick = (): string => choose(next(), earlier, recipe.inputs);
      const pickAny = (): string => {
        const choice = next();
        // Most choices still look back: registers that read only each other never leave zero.
        if (typeof choice === 'string' || choice % 3 !== 2) return choose(choice, earlier, recipe.inputs);
        return readable[(earlier.length + (choice - 2) / 3) % readable.length];
      };
      item.fragment({
        pick,
        clock: () => (item.clock === undefined ? pick() : clockPorts[item.clock % recipe.clocks].net),
        net(hidden = false) {
          const name = `${prefix}n${nets.length}`;
          nets.push({ name, aliases: [], properties: marked(item, 'net') });
          if (hidden) return name;
          readable.push(name);
          if (item.observed) observed.push(name);
          if (item.mark === 'net clock') targets.push({ kind: 'net', name });
          return name;
        },
        add(body) {
          const name = `${prefix}c${pending.length}`;
          pending.push(() => {
            const made = typeof body === 'function' ? body(pickAny) : body;
            const pin = Object.keys(made.pins).find((key) => library.direction(made.type, key) === 'out');
            if (item.mark === 'pin clock' && pin) targets.push({ kind: 'pin', cell: name, pin });
            return { ...made, name, ...parentOf(name), properties: marked(item, 'cell') };
          });
        },
      });
    }
  }

  const cells = pending.map((make) => make());
  // With too many candidates, the later ones see more of the logic.
  const outputs = [...recipe.outputs.map((choice) => choose(choice, readable, recipe.inputs)), ...observed]
    .slice(-recipe.maxOutputs)
    .map((net, bit) => port('q', bit, 'out', net));
  const ports = [...clockPorts, ...dataPorts, ...outputs];
  return createDesign({
    stage: 'netlist',
    name: 'top',
    top: 'top',
    part: recipe.part,
    netlist: {
      ports: tableOf(ports),
      cells: tableOf(cells),
      nets: tableOf(nets),
      instances: tableOf(instances(cells, ports, recipe.untouchable, library)),
    },
    constraints: { clocks: targets.map(clockOn), timing: [], settings: {}, severities: {} },
  });
}

function clockOn(target: Terminal, index: number): ClockConstraint {
  const period = 20_000 + 4_000 * index;
  return { name: `clock${index}`, period, rise: 0, fall: period / 2, targets: [target] };
}

function parentOf(name: string): { parent?: string } {
  return name.includes('/') ? { parent: name.slice(0, name.lastIndexOf('/')) } : {};
}

/** The scopes that hold cells, each with a pin for every net that crosses its boundary. */
function instances(
  cells: readonly Cell[],
  ports: readonly Port[],
  untouchable: string | undefined,
  library: PinDirections,
): Instance[] {
  return SCOPES.flatMap((name) => {
    const holds = (cell: Cell): boolean => cell.name.startsWith(`${name}/`);
    if (name === undefined || !cells.some(holds)) return [];
    const outside = new Set([
      ...ports.map(({ net }) => net),
      ...cells.flatMap((cell) => (holds(cell) ? [] : Object.values(cell.pins))),
    ]);
    const crossing = new Map<string, Direction>();
    for (const cell of cells.filter(holds)) {
      for (const [pin, net] of Object.entries(cell.pins)) {
        if (isConstant(net) || !outside.has(net) || crossing.get(net) === 'out') continue;
        crossing.set(net, library.direction(cell.type, pin) ?? 'in');
      }
    }
    const pins = Object.fromEntries(
      [...crossing].map(([net, direction], k) => [`p${k}`, { direction, net }]),
    );
    const properties: Properties = name === untouchable ? { DONT_TOUCH: { value: 'true' } } : {};
    return [{ name, module: `m${name.at(-1)}`, ...parentOf(name), pins, properties }];
  });
}

import { nameList, once, type Edge, type PathPoints, type PathSpec } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { z } from 'zod';
import type { Command } from '../command.ts';
import { word } from '../parameters.ts';
import {
  amount,
  checkOf,
  edgeOf,
  timingCommand,
  words,
  type Call,
  type ObjectKind,
  type Words,
} from './call.ts';

/** In the order in which a plain name is tried. A net can end no path, but is kept so that reports can say so. */
const END_KINDS: readonly ObjectKind[] = ['port', 'cell', 'pin', 'clock', 'net'];
const THROUGH_KINDS: readonly ObjectKind[] = ['pin', 'port', 'net', 'cell'];
const MAX_CYCLES = 1e6;

type EndKey = 'from' | 'riseFrom' | 'fallFrom' | 'to' | 'riseTo' | 'fallTo';
type ThroughKey = 'through' | 'riseThrough' | 'fallThrough';
type PathOptions = Partial<Record<EndKey | ThroughKey, Words> & Record<Edge, boolean>>;

export const endOptions = (from: string, to: string): Record<EndKey, ReturnType<typeof words>> => ({
  from: words(from),
  riseFrom: words('As -from, for a rising edge'),
  fallFrom: words('As -from, for a falling edge'),
  to: words(to),
  riseTo: words('As -to, for a rising edge'),
  fallTo: words('As -to, for a falling edge'),
});

const pointOptions = once(() => {
  const stop = (description: string): ReturnType<typeof words> =>
    z.array(word()).optional().meta({ description, repeat: true });
  return {
    ...endOptions(
      'Clocks, input ports, registers or their clock pins',
      'Clocks, output ports, registers or their data pins',
    ),
    through: stop('Pins, nets, ports or cells, one of which the path passes. Several are passed in order'),
    riseThrough: stop('As -through, for rising data'),
    fallThrough: stop('As -through, for falling data'),
  };
});

const pathOptions = once(() => ({
  rise: flag('Only for data that rises at the endpoint'),
  fall: flag('Only for data that falls at the endpoint'),
  resetPath: flag('First cancel the earlier exceptions that have these points'),
  ...pointOptions(),
}));

const edgeIn = (key: string): Edge | undefined =>
  (['rise', 'fall'] as const).find((edge) => key.startsWith(edge));

export function endsOf(
  call: Call,
  options: PathOptions,
  kinds: readonly ObjectKind[],
): Pick<PathSpec, 'from' | 'to'> {
  const [from, to] = [call.oneOf('from', 'riseFrom', 'fallFrom'), call.oneOf('to', 'riseTo', 'fallTo')].map(
    (key) => key && { objects: call.objects(options[key] ?? [], kinds, key), edge: edgeIn(key) },
  );
  return { from, to };
}

function pathOf(call: Call, options: PathOptions): PathSpec {
  const { from, to } = endsOf(call, options, END_KINDS);
  const taken = { through: 0, riseThrough: 0, fallThrough: 0 };
  const through = call.order
    .filter((key): key is ThroughKey => key in taken)
    .map((key): PathPoints => {
      const given = options[key]?.[taken[key]++] ?? '';
      return { objects: call.objects([given], THROUGH_KINDS, key), edge: edgeIn(key) };
    });
  if (!from && !to && through.length === 0) call.refuse('needs -from, -through or -to');
  const endEdge = edgeOf({ rise: false, fall: false, ...options });
  return { from, through: through.length > 0 ? through : undefined, to, endEdge };
}

/** LiteX sets a PLL's output against all that descends from its input. The smallest group says most of a clock. */
function disjoint({ session, command }: Call, groups: readonly string[][]): string[][] {
  const bySize = groups.toSorted((a, b) => a.length - b.length);
  const shared = new Set(groups.flat().filter((clock, at, all) => all.indexOf(clock) !== at));
  if (shared.size > 0) {
    const text = `${command}: a clock that is in several groups stays in the smallest: ${nameList([...shared])}.`;
    session.log.warning('Constraints 1-24', text);
  }
  return groups.map((group) =>
    group.filter((clock) => bySize.find((each) => each.includes(clock)) === group),
  );
}

export const exceptionCommands: readonly Command[] = [
  timingCommand(
    'set_false_path',
    'Leave paths untimed',
    () => ({ setup: flag('Only for setup'), hold: flag('Only for hold'), ...pathOptions() }),
    (call, options) =>
      call.add({
        kind: 'false_path',
        path: pathOf(call, options),
        check: checkOf(options),
        reset: options.resetPath,
      }),
  ),
  timingCommand(
    'set_max_delay',
    'Give paths a setup requirement in place of that of their clocks',
    () => ({
      ...pathOptions(),
      datapathOnly: flag('Leave out clock latency and uncertainty, and make no hold check'),
      delay: amount('The requirement'),
    }),
    (call, options) =>
      call.add({
        kind: 'max_delay',
        path: pathOf(call, options),
        delay: call.time(options.delay),
        datapathOnly: options.datapathOnly,
        reset: options.resetPath,
      }),
  ),
  timingCommand(
    'set_min_delay',
    'Give paths a hold requirement in place of that of their clocks',
    () => ({ ...pathOptions(), delay: amount('The requirement') }),
    (call, options) =>
      call.add({
        kind: 'min_delay',
        path: pathOf(call, options),
        delay: call.time(options.delay),
        reset: options.resetPath,
      }),
  ),
  timingCommand(
    'set_multicycle_path',
    'Move the checks of paths by whole clock periods',
    () => ({
      setup: flag('Move the setup check, which the hold check follows. This is the default'),
      hold: flag('Move the hold check back'),
      start: flag('Count periods of the launching clock, as hold does by default'),
      end: flag('Count periods of the capturing clock, as setup does by default'),
      ...pathOptions(),
      pathMultiplier: z
        .int()
        .min(-MAX_CYCLES)
        .max(MAX_CYCLES)
        .default(1)
        .meta({ description: 'The number of periods', positional: true }),
    }),
    (call, options) => {
      const [path, counted] = [pathOf(call, options), call.oneOf('start', 'end')];
      const checks =
        options.setup && options.hold ? (['setup', 'hold'] as const) : [checkOf(options) ?? 'setup'];
      checks.forEach((check, at) =>
        call.add({
          kind: 'multicycle',
          path,
          check,
          cycles: options.pathMultiplier,
          clock: counted ?? (check === 'setup' ? 'end' : 'start'),
          reset: options.resetPath && at === 0,
        }),
      );
    },
  ),
  timingCommand(
    'set_bus_skew',
    'Limit the spread in delay of the paths that cross between two clocks',
    () => ({ ...pointOptions(), value: amount('The greatest skew') }),
    (call, options) => {
      const path = pathOf(call, options);
      if (!path.from || !path.to) call.refuse('needs both -from and -to');
      call.add({ kind: 'bus_skew', path, skew: call.time(options.value, 0) });
    },
  ),
  timingCommand(
    'group_path',
    'Put paths in a group of their own, for reports',
    () => ({
      name: z.string().min(1).optional().describe('The group'),
      default: flag("Return the paths to their clock's group"),
      weight: z
        .number()
        .min(0)
        .max(100)
        .optional()
        .meta({ description: 'Its priority', noEffect: 'Weft weighs each path by its slack' }),
      ...pointOptions(),
    }),
    (call, options) => {
      if (!call.oneOf('name', 'default')) call.refuse('needs -name or -default');
      const onlyWeighs =
        options.weight !== undefined && !call.order.some((key) => /from|through|to/i.test(key));
      if (!onlyWeighs) call.add({ kind: 'group_path', name: options.name, path: pathOf(call, options) });
    },
  ),
  timingCommand(
    'set_clock_groups',
    'Leave the paths between groups of clocks untimed',
    () => ({
      name: z.string().optional().describe('A name for the constraint'),
      asynchronous: flag('The groups have no fixed phase'),
      logicallyExclusive: flag('A multiplexer picks one of the groups'),
      physicallyExclusive: flag('The groups are never on the chip together'),
      allowPaths: flag('Time the paths all the same'),
      group: z
        .array(word())
        .meta({ description: 'Clocks. A single group stands against all others', repeat: true }),
    }),
    (call, { name, allowPaths, group }) => {
      const relation = (
        {
          asynchronous: 'asynchronous',
          logicallyExclusive: 'logically_exclusive',
          physicallyExclusive: 'physically_exclusive',
        } as const
      )[
        call.oneOf('asynchronous', 'logicallyExclusive', 'physicallyExclusive') ??
          call.refuse('needs -asynchronous, -logically_exclusive or -physically_exclusive')
      ];
      const groups = group.map((given) => call.names([given], 'clock', 'group'));
      call.add({ kind: 'clock_groups', name, relation, groups: disjoint(call, groups), allowPaths });
    },
  ),
  timingCommand(
    'set_data_check',
    'Check one data pin against the changes of another',
    () => ({
      ...endOptions(
        'The related pins or ports, which act as the clock',
        'The pins or ports that are checked',
      ),
      setup: flag('Only for setup'),
      hold: flag('Only for hold'),
      clock: words('Only the changes that this clock launches at the related pin'),
      value: amount('The setup or hold time'),
    }),
    (call, options) => {
      const { from, to } = endsOf(call, options, ['port', 'pin']);
      if (!from || !to) return call.refuse('needs both -from and -to');
      const clock = options.clock && call.single(call.names(options.clock, 'clock', 'clock'), 'clock');
      const related = options.clock && clock === undefined ? { objects: [] } : from;
      const margin = call.time(options.value);
      call.add({ kind: 'data_check', from: related, to, check: checkOf(options), clock, margin });
    },
  ),
];

import { levelOfNet } from '@weft/ir';
import { flag } from '@weft/pipeline';
import { toList, type Value } from '@weft/tcl';
import { z } from 'zod';
import { usageError } from '../arguments.ts';
import { defineCommand, type Command } from '../command.ts';
import { word } from '../parameters.ts';
import { connect } from './connect.ts';
import { disconnect } from './disconnect.ts';
import { edit } from './edit.ts';
import { endOf } from './ends.ts';
import { checkName, localName, objectsIn, oneNet } from './names.ts';

const ENDS = ['port', 'pin'] as const;

function pairsOf(option: string, list: Value | undefined): [Value, Value][] {
  const items = list === undefined ? [] : toList(list);
  if (items.length % 2 === 1)
    throw usageError(`${option} of connect_net takes pairs of a net and a list of pins or ports.`);
  return items.flatMap((net, at) => (at % 2 === 0 ? [[net, items[at + 1]] as [Value, Value]] : []));
}

const connectNet = defineCommand({
  name: 'connect_net',
  summary: 'Connect nets to pins or ports',
  options: () =>
    z.object({
      hierarchical: flag('Make the pins and nets that it takes to cross the hierarchy'),
      basename: z.string().optional().describe('What to call those. The default is the name of the net'),
      net: word().optional().describe('The net'),
      objects: z.array(word()).optional().describe('The pins and ports to put on it'),
      netObjectList: word().optional().describe('Pairs of a net and its list of pins and ports'),
      dict: word().optional().describe('The same, as a dictionary'),
    }),
  run(session, { hierarchical, basename, net, objects, netObjectList, dict }) {
    if ((net === undefined) !== (objects === undefined) || (net ?? netObjectList ?? dict) === undefined)
      throw usageError('connect_net needs -net with -objects, or else -net_object_list or -dict.');
    if (basename !== undefined && localName(checkName('net', basename)) !== basename)
      throw usageError(`-basename takes a name with no path, unlike '${basename}'.`);
    const pairs = [...pairsOf('-net_object_list', netObjectList), ...pairsOf('-dict', dict)];
    edit(session, 'connect_net', (draft) => {
      // Names are found first, since the connections may add pins that a pattern would match.
      const requests = [
        ...(objects ? [[net!, objects] as const] : []),
        ...pairs.map(([each, ends]) => [each, [ends]] as const),
      ].map(([each, ends]) => [oneNet(draft, each), objectsIn(draft, ends, ENDS)] as const);
      for (const [name, ends] of requests) {
        const stem = basename ?? localName(name).replace(/\[(-?\d+)\]/g, '_$1');
        const level = levelOfNet(draft.netlist, name);
        for (const end of ends)
          connect(draft, { net: name, basename: hierarchical ? stem : undefined }, endOf(draft, end, level));
      }
    });
  },
});

const disconnectNet = defineCommand({
  name: 'disconnect_net',
  summary: 'Take pins or ports off their net',
  differs: '-net may be any segment of the net, with or without -hierarchical.',
  options: () =>
    z.object({
      hierarchical: flag('The net may be named in another level than the pins'),
      prune: flag('Also remove the hierarchical pins, nets and ports that this leaves leading nowhere'),
      net: word().optional().describe('The net. Without it, each is taken off the net outside its cell'),
      objects: z.array(word()).optional().describe('The pins and ports'),
      pinlist: z.array(word()).optional().describe('The same as -objects'),
    }),
  run(session, { prune, net, objects = [], pinlist = [] }) {
    if (objects.length + pinlist.length === 0) throw usageError('disconnect_net needs -objects or -pinlist.');
    edit(session, 'disconnect_net', (draft) => {
      const name = net === undefined ? undefined : oneNet(draft, net);
      const level = name === undefined ? '' : levelOfNet(draft.netlist, name);
      disconnect(
        draft,
        objectsIn(draft, [...objects, ...pinlist], ENDS).map((end) => endOf(draft, end, level)),
        name,
        prune,
      );
    });
  },
});

export const connectionCommands: readonly Command[] = [connectNet, disconnectNet];

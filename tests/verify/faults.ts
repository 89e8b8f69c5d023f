// Mistakes that pass authors make, each as a pass that makes it once.

import { devNull } from 'node:os';
import { createFanout, demandsOf, inspectRoutes, NONE, placedSlot, type Part } from '@weft/device';
import {
  CONST1,
  editNetlist,
  flatten,
  isConstant,
  lookup,
  paramBits,
  bitsParam,
  rows,
  updateTable,
  withFields,
  type Design,
  type Stage,
} from '@weft/ir';
import { definePass } from '@weft/pipeline';
import type { CheckOptions } from '@weft/testing';
import { z } from 'zod';

export interface Fault {
  readonly name: string;
  readonly law: string;
  readonly needs: Stage;
  /** Where the toy parts cannot show it. */
  readonly choices?: CheckOptions;
  /** One way to spoil the design for each place that offers the mistake. */
  sites(design: Design, part: Part, write: (bits: Uint8Array) => void): (() => Design)[];
}

export const faultyPass = ({ needs, sites }: Fault) =>
  definePass({
    name: 'faulty',
    version: '1',
    summary: 'Makes one mistake',
    needs,
    options: z.object({}),
    run(design, _, { part, random, writeFile }) {
      const all = sites(design, part(design.part), (bits) => writeFile(devNull, bits));
      return all[random.int(all.length)]?.() ?? design;
    },
  });

/** A mistake on a protected cell would break another law first. */
const isPlain = (design, { properties, parent }) =>
  !properties.DONT_TOUCH &&
  !properties.KEEP &&
  (!parent || isPlain(design, lookup(design.netlist.instances, parent)));

/** `change` gives a cell's new body, or nothing if the mistake does not apply to it. */
const rewriting =
  (change) =>
  (design, { library }) =>
    rows(design.netlist.cells).flatMap((cell) => {
      const body = isPlain(design, cell) && change(cell, library);
      return body ? [() => editNetlist(design, ({ cells }) => cells.put({ ...cell, ...body }))] : [];
    });

const onLuts = (change) =>
  rewriting((cell, library) => {
    const logic = library.primitives.get(cell.type).category === 'lut' && library.logic(cell);
    const changed = logic && change(logic);
    return changed && library.lut({ ...logic, ...changed });
  });

const onRegisters = (change) =>
  rewriting((cell, library) => {
    const register = library.register(cell);
    const changed = register && change(register);
    return changed && library.flipFlop({ ...register, ...changed });
  });

const put = (design, field, ...records) =>
  withFields(design, { [field]: updateTable(design[field], records) });
const constrained = (design, fields) =>
  withFields(design, { constraints: { ...design.constraints, ...fields } });
const without = (list, item) => list.filter((other) => other !== item);
const rowOfTies = (inputs) => inputs.reduce((row, net, k) => row | (+(net === CONST1) << k), 0);

/** Each pack that `picks` accepts, moved to the first free slot of its kind that `suits`. */
const moving = (picks, suits) => (design, part) => {
  const { geometry } = part.device();
  const taken = new Map(rows(design.packs).map((pack) => [placedSlot(design, geometry, pack.name), pack]));
  const free = [...geometry.slotKind.keys()].filter((slot) => !taken.has(slot));
  const neighbours = (slot) => {
    const [first, end] = geometry.siteStart.subarray(geometry.slotSite[slot]);
    return Array.from({ length: end - first }, (_, n) => taken.get(first + n)).filter(Boolean);
  };
  return rows(design.packs)
    .filter((pack) => picks(pack, design))
    .map((pack) => () => {
      const fits = (slot) => geometry.kinds[geometry.slotKind[slot]] === pack.kind;
      const slot = free.find((each) => fits(each) && suits(neighbours(each), pack, design, part));
      return slot === undefined
        ? design
        : put(design, 'placement', { name: pack.name, slot: geometry.slotName(slot) });
    });
};
const isEmpty = (neighbours) => neighbours.length === 0;

const isPinned = ({ cells }, { netlist }) => {
  const nets = Object.values(cells).flatMap((name) => Object.values(lookup(netlist.cells, name).pins));
  return rows(netlist.ports).some(({ net, properties }) => properties.PACKAGE_PIN && nets.includes(net));
};

const controlsOf = ({ cells }, { netlist }, { library }) =>
  Object.values(cells).flatMap((name) => {
    const register = library.register(lookup(netlist.cells, name));
    return register ? `${register.clock} ${register.enable ?? CONST1}` : [];
  });

export const FAULTS: readonly Fault[] = [
  {
    name: 'a wrong truth table after propagation',
    law: 'function preserved',
    needs: 'netlist',
    // The last input is taken for a constant zero, whatever the constant.
    sites: onLuts(
      ({ inputs, table }) =>
        inputs.at(-1) === CONST1 && {
          inputs: inputs.slice(0, -1),
          table: BigInt.asUintN(1 << (inputs.length - 1), table),
        },
    ),
  },
  {
    name: 'one wrong row of a truth table',
    law: 'function preserved',
    needs: 'netlist',
    sites: onLuts(({ inputs, table }) => ({ table: table ^ (1n << BigInt(rowOfTies(inputs))) })),
  },
  {
    name: 'LUT pins permuted without their contents',
    law: 'function preserved',
    needs: 'netlist',
    sites: onLuts(({ inputs }) => inputs.length > 1 && { inputs: [...inputs.slice(1), inputs[0]] }),
  },
  {
    name: 'a dropped initial value',
    law: 'function preserved',
    needs: 'netlist',
    sites: onRegisters(({ init }) => init && { init: 0 }),
  },
  {
    name: 'a register on the wrong edge',
    law: 'function preserved',
    needs: 'netlist',
    sites: onRegisters(({ fallingEdge }) => ({ fallingEdge: !fallingEdge })),
  },
  {
    name: 'a synchronous reset made asynchronous',
    law: 'function preserved',
    needs: 'netlist',
    sites: onRegisters(({ reset }) => reset?.async === false && { reset: { ...reset, async: true } }),
  },
  {
    name: 'merged registers with different enables',
    law: 'function preserved',
    needs: 'netlist',
    sites(design, { library }) {
      const all = rows(design.netlist.cells).flatMap((cell) => {
        const isTimed = JSON.stringify(design.constraints).includes(`"${cell.name}"`);
        const register = isPlain(design, cell) && !isTimed && library.register(cell);
        const isMarked =
          register && Object.keys(lookup(design.netlist.nets, register.output).properties).length;
        return register && !isMarked ? { cell, ...register } : [];
      });
      return all.flatMap((one) => {
        const twin = all.find((other) => other.data === one.data && other.enable !== one.enable);
        const merge = (editor) => {
          editor.cells.remove(one.cell.name);
          editor.mergeNet(one.output, twin.output);
        };
        return twin ? [() => editNetlist(design, merge)] : [];
      });
    },
  },
  {
    name: 'a wrong bit in a RAM',
    law: 'function preserved',
    needs: 'netlist',
    sites: rewriting((cell, library) => {
      const name = Object.keys(cell.params).find((key) => /^INIT(_0+|_A)?$/.test(key));
      if (!name || library.primitives.get(cell.type).category !== 'memory') return undefined;
      return {
        params: {
          ...cell.params,
          [name]: bitsParam(paramBits(cell, name) ^ 1n, parseInt(cell.params[name])),
        },
      };
    }),
  },
  {
    name: 'a swept DONT_TOUCH cell',
    law: 'protection kept',
    needs: 'netlist',
    sites(design, { library }) {
      const flat = flatten(design.netlist, library);
      const isRead = ({ direction, net }) => direction === 'out' && net.loads.length + net.ports.length > 0;
      return flat.cells
        .filter(({ name, properties }) => properties.DONT_TOUCH && !flat.pinsOf(name).some(isRead))
        .map(
          ({ name }) =>
            () =>
              editNetlist(design, ({ cells }) => cells.remove(name)),
        );
    },
  },
  {
    name: 'a lost clock',
    law: 'constraints kept',
    needs: 'netlist',
    sites: (design) =>
      design.constraints.clocks.map(
        (clock, _, all) => () => constrained(design, { clocks: without(all, clock) }),
      ),
  },
  {
    name: 'a lost false path',
    law: 'constraints kept',
    needs: 'netlist',
    sites: (design) =>
      design.constraints.timing.flatMap((rule, _, all) =>
        rule.kind === 'false_path' ? [() => constrained(design, { timing: without(all, rule) })] : [],
      ),
  },
  {
    name: 'a false path that loses its end, and so covers all paths',
    law: 'constraints kept',
    needs: 'netlist',
    sites: (design) =>
      design.constraints.timing.flatMap((rule, at, all) =>
        rule.kind === 'false_path'
          ? [() => constrained(design, { timing: all.with(at, { ...rule, path: {} }) })]
          : [],
      ),
  },
  {
    name: 'a pin constraint that the packer ignores',
    law: 'packing legal',
    needs: 'packed',
    sites: (design) =>
      rows(design.packs)
        .filter((pack) => isPinned(pack, design))
        .map((pack) => () => put(design, 'packs', { ...pack, slots: undefined })),
  },
  {
    name: 'a carry chain that the packer splits',
    law: 'packing legal',
    needs: 'packed',
    sites: (design) =>
      rows(design.packs)
        .filter(({ name, macro, cells }) => macro && macro.root !== name && cells.carry)
        .map((pack) => () => put(design, 'packs', { ...pack, macro: undefined })),
  },
  {
    name: 'two cells on one BEL',
    law: 'well formed',
    needs: 'placed',
    sites: (design) =>
      rows(design.packs).flatMap(({ name, kind }, _, all) => {
        const other = all.find((pack) => pack.kind === kind && pack.name !== name);
        return other
          ? [() => put(design, 'placement', { ...lookup(design.placement, other.name), name })]
          : [];
      }),
  },
  {
    name: 'a carry chain that the placer splits',
    law: 'placement legal',
    needs: 'placed',
    sites: moving(({ name, macro }) => macro && macro.root !== name, isEmpty),
  },
  {
    name: 'a pad moved off its pin',
    law: 'placement legal',
    needs: 'placed',
    sites: moving(isPinned, isEmpty),
  },
  {
    name: 'registers with different controls in one site',
    law: 'placement legal',
    needs: 'placed',
    sites: moving(
      ({ macro, cells }) => !macro && Object.keys(cells).some((role) => /ff/i.test(role)),
      (neighbours, pack, ...rest) =>
        neighbours.some((other) =>
          controlsOf(other, ...rest).some((key) => key !== controlsOf(pack, ...rest)[0]),
        ),
    ),
  },
  {
    name: 'a shorted net',
    law: 'routing sound',
    needs: 'routed',
    sites(design, part) {
      const { graph } = part.device();
      const out = createFanout(graph);
      const routes = rows(design.routes);
      const owners = new Map(
        routes.flatMap(({ name, pips }) => pips.map((pip) => [graph.pipTarget(pip), name])),
      );
      return routes.map(({ name, pips }) => () => {
        for (const pip of pips) {
          const count = graph.expand(graph.pipTarget(pip), pip, NONE, NONE, out);
          const at = out.node.subarray(0, count).findIndex((node) => (owners.get(node) ?? name) !== name);
          if (at >= 0) return put(design, 'routes', { name, pips: [...pips, out.pip[at]] });
        }
        return design;
      });
    },
  },
  {
    name: 'a dropped route branch',
    law: 'routing sound',
    needs: 'routed',
    sites: (design, part) =>
      demandsOf(design, part)
        .filter(({ net, sinks }) => sinks.length > 1 && !isConstant(net.name))
        .map(({ net }) => () => {
          const { graph } = part.device();
          const { name, pips } = lookup(design.routes, net.name);
          // From the last load back to the fork, so that no stub gives it away.
          const kept = pips.slice(0, -1);
          const isStub = (at) => graph.pipTarget(pips[at]) === graph.pipSource(pips[at + 1]);
          while (kept.length > 0 && isStub(kept.length - 1)) kept.pop();
          return put(design, 'routes', { name, pips: kept });
        }),
  },
  {
    name: "an encoder that ignores the router's permutation of LUT pins",
    law: 'bitstream faithful',
    needs: 'routed',
    choices: { part: 'ice40hx1k-tq144', runs: 40 },
    sites: (design, part, write) =>
      rows(design.netlist.cells)
        .filter(({ type }) => type === 'SB_LUT4')
        .map((cell) => () => {
          // Its table is that of a LUT whose first two inputs have changed places.
          const table = paramBits(cell, 'LUT_INIT');
          const swapped = (table & 0x9999n) | ((table & 0x2222n) << 1n) | ((table & 0x4444n) >> 1n);
          const cells = updateTable(design.netlist.cells, [
            { ...cell, params: { LUT_INIT: bitsParam(swapped, 16) } },
          ]);
          const wrong = withFields(design, { netlist: { ...design.netlist, cells } });
          write(part.device().encode(wrong, inspectRoutes(wrong, part).reached).bytes);
          return design;
        }),
  },
];

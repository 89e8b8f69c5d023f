// The EDIF files and checkpoints among the sources, and the black boxes that they fill.

import path from 'node:path';
import type { Part } from '@weft/device';
import {
  blackBoxesOf,
  designOfModule,
  EdifFile,
  fillBlackBoxes,
  partOfEdif,
  readCheckpoint,
} from '@weft/formats';
import { disturbLayout, memo, rows, WeftError, withFields, type Design, type SourceFile } from '@weft/ir';
import { readText, type PassContext } from '@weft/pipeline';

const MAX_DEPTH = 200;
const MAX_CELLS = 2_000_000;

export const isNetlist = ({ language }: SourceFile): boolean =>
  language === 'edif' || language === 'checkpoint';

interface NetlistFile {
  readonly file: string;
  /** The modules that it offers to other files. */
  readonly offers: readonly string[];
  /** Those that can be the top. */
  readonly holds: readonly string[];
  part(): Part | undefined;
  design(name: string, part: Part): Design;
}

function edifFile(file: string, context: PassContext): NetlistFile {
  const edif = new EdifFile(readText(file), file);
  return {
    file,
    offers: edif.top === undefined ? edif.names() : [edif.top],
    holds: edif.names(),
    part: () => partOfEdif(edif, context),
    design: (name, part) => designOfModule(edif.module(name, part.library), part),
  };
}

function checkpointFile(file: string, context: PassContext): NetlistFile {
  const { design } = readCheckpoint(file, context);
  const own = context.part(design.part);
  return {
    file,
    offers: [design.top],
    holds: [design.top],
    part: () => own,
    design(_name, part) {
      if (design.stage === 'rtl' || own.family !== part.family)
        throw new WeftError('Link 1-15', `This checkpoint is not a netlist of ${part.family} primitives.`, {
          file,
        });
      return own.name === part.name
        ? design
        : withFields(disturbLayout(design), { part: part.name, previous: undefined });
    },
  };
}

export class Netlists {
  private readonly files: readonly NetlistFile[];
  private readonly offered = new Map<string, NetlistFile>();
  private readonly designs = memo((_file: NetlistFile) => new Map<string, Design>());

  constructor(
    sources: readonly SourceFile[],
    private readonly context: PassContext,
  ) {
    this.files = sources
      .filter(isNetlist)
      .map(({ path: file, language }) => (language === 'edif' ? edifFile : checkpointFile)(file, context));
    for (const each of this.files) {
      for (const name of each.offers) {
        const other = this.offered.get(name)?.file;
        if (other)
          context.log.warning('Link 1-10', `Module '${name}' replaces the one in '${other}'.`, {
            file: each.file,
          });
        this.offered.set(name, each);
      }
    }
  }

  names(): string[] {
    return [...this.offered.keys()];
  }

  /** The modules that one of the files offers. */
  namesIn(file: string): readonly string[] {
    return this.files.find((each) => each.file === file)?.offers ?? [];
  }

  holds(top: string): boolean {
    return this.holder(top) !== undefined;
  }

  /** The part that the netlist of `top` names, or else the first that any does. */
  part(top: string | undefined): Part | undefined {
    const own = top === undefined ? undefined : this.holder(top);
    for (const file of own ? [own] : this.files) {
      const part = file.part();
      if (part) return part;
    }
    return undefined;
  }

  /** A module that one of the files holds, with its black boxes still empty. */
  design(name: string, part: Part, file = this.holder(name)): Design {
    if (!file) throw new Error(`No netlist holds '${name}'`);
    const known = this.designs(file);
    const design = known.get(name) ?? file.design(name, part);
    known.set(name, design);
    return design;
  }

  /** The offered modules that fill no black box of another. */
  roots(part: Part): string[] {
    const boxes = this.names().flatMap((name) => this.blackBoxes(name, part));
    const used = new Set(boxes.map((module) => this.find(module)?.name));
    return this.names().filter((name) => !used.has(name));
  }

  /** The modules that a netlist uses and does not define. */
  blackBoxes(name: string, part: Part): string[] {
    return blackBoxesOf(this.design(name, part)).map(({ module }) => module);
  }

  /** The netlist for a black box: the one of its name, of its name in another case, or in a file of its name. */
  find(module: string): { name: string; file: NetlistFile } | undefined {
    const isAlike = (name: string): boolean => name.toLowerCase() === module.toLowerCase();
    const all = [...this.offered].map(([name, file]) => ({ name, file }));
    const candidates = [
      all.filter(({ name }) => name === module),
      all.filter(({ name }) => isAlike(name)),
      all.filter(({ file }) => file.offers.length === 1 && isAlike(path.parse(file.file).name)),
    ];
    return candidates.find((found) => found.length === 1)?.[0];
  }

  /** Fills every black box that has a netlist. `others` gives those that the files lack. */
  fill(design: Design, others: (module: string) => Design | undefined = () => undefined): Design {
    const part = this.context.part(design.part);
    const done = new Map<string, Design | undefined>();
    const fill = (outer: Design, above: readonly string[]): Design => {
      const fills = new Map<string, Design>();
      let size = rows(outer.netlist.cells).length + rows(outer.netlist.instances).length;
      for (const { name, module, source } of blackBoxesOf(outer)) {
        const refuse = (problem: string): never => {
          throw new WeftError('Link 1-8', `Module '${module}' ${problem}.`, source);
        };
        if (above.includes(module) || above.length > MAX_DEPTH)
          refuse(`holds itself, or lies deeper than the limit of ${MAX_DEPTH} levels`);
        if (!done.has(module)) {
          const found = this.find(module);
          const inner = found ? this.design(found.name, part, found.file) : others(module);
          if (found)
            this.context.log.info('Link 1-20', `The netlist of '${module}' comes from '${found.file.file}'.`);
          done.set(module, inner && fill(inner, [...above, module]));
        }
        const inner = done.get(module);
        if (!inner) continue;
        size += rows(inner.netlist.cells).length + rows(inner.netlist.instances).length;
        if (size > MAX_CELLS) refuse(`takes the design past the limit of ${MAX_CELLS} cells`);
        fills.set(name, inner);
      }
      return fills.size > 0 ? fillBlackBoxes(outer, fills, this.context) : outer;
    };
    return fill(design, [design.top]);
  }

  private holder(name: string): NetlistFile | undefined {
    return this.offered.get(name) ?? this.files.findLast(({ holds }) => holds.includes(name));
  }
}

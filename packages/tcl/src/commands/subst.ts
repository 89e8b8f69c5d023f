import { type Getter, compilePart } from '../compile.ts';
import { BREAK, CONTINUE, Signal } from '../errors.ts';
import { checkStringLength } from '../limits.ts';
import { Parser } from '../parser.ts';
import { Source } from '../source.ts';
import { toStr } from '../value.ts';
import { attempt } from './control.ts';
import { type Table, choose } from './define.ts';

const OPTIONS = ['-nobackslashes', '-nocommands', '-novariables'] as const;

export const substCommands: Table = {
  'subst ?-nobackslashes? ?-nocommands? ?-novariables? string': (m, args) => {
    const given = args.slice(0, -1).map((word) => choose(word, OPTIONS));
    const [backslashes, commands, variables] = OPTIONS.map((name) => !given.includes(name));
    const template = args[args.length - 1];
    const parser = new Parser(template instanceof Source ? template : new Source(toStr(template)));
    const getters: Getter[] = parser
      .parts(() => false, { backslashes, commands, variables })
      .map(compilePart);
    let text = '';
    for (const get of getters) {
      const result = m.nested(() => attempt(m, get));
      if (!(result instanceof Signal)) text += toStr(result);
      else if (result.code === BREAK) break;
      else if (result.code !== CONTINUE) text += toStr(result.value);
      checkStringLength(text.length);
    }
    return text;
  },
};

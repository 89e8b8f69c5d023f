// The commands that hot code writes out. Each returns its result, or nothing for a call that it cannot write.
import { readClauses } from '../commands/control.ts';
import { replaceElement, select } from '../commands/lists.ts';
import { type Update, appendElements, extended, increment } from '../commands/variables.ts';
import { compileBody, compileWord, placed } from '../compile.ts';
import { BREAK, CONTINUE } from '../errors.ts';
import { compileExpression, normalise } from '../expr/compile.ts';
import type { Machine } from '../machine.ts';
import type { Site, Word } from '../parser.ts';
import { type Value, asList, elements, toList, toStr } from '../value.ts';
import { VariableRef } from '../variables.ts';
import { isInt32, writeExpression, writeTruth } from './expressions.ts';
import { type Exits, type HotCode, Writer } from './writer.ts';

type Inline = (writer: Writer, args: readonly Word[], site: Site) => string | undefined;

const NOTHING = "''";

/** For a command with this many arguments, all of them fixed. */
function fixed(count: number | undefined, write: (writer: Writer, args: Value[]) => string): Inline {
  return (writer, words, site) => {
    const args = words.map((word) => compileWord(word).literal);
    return args.length === (count ?? args.length) && !args.includes(undefined)
      ? write(
          writer,
          args.map((arg) => placed(arg!, site)),
        )
      : undefined;
  };
}

/** For a command whose first argument is the fixed name of a variable, and that has `count` more. */
function onVariable(
  counts: number[],
  write: (writer: Writer, ref: VariableRef, values: string[]) => string,
): Inline {
  return (writer, [first, ...rest]) => {
    const name = first && counts.includes(rest.length) ? compileWord(first).literal : undefined;
    return name === undefined
      ? undefined
      : write(
          writer,
          new VariableRef(toStr(name)),
          rest.map((word) => writer.word(word)),
        );
  };
}

function writeCondition(writer: Writer, condition: Value): string {
  return writeTruth(writer, writeExpression(writer, compileExpression(condition).root));
}

/** Writes a part of a loop, which a `break` leaves the loop from. `continue` ends it only if it is the body. */
function writeRound(writer: Writer, loop: string, script: Value, isBody: boolean): void {
  const [block, caught] = [writer.name('round'), writer.name()];
  const { exits: outer, site } = writer;
  const exits: Exits = {
    break: `{ m.site = ${site}; break ${loop}; }`,
    continue: isBody ? `{ m.site = ${site}; break ${block}; }` : undefined,
    signal: (name) =>
      `{ if (${name}.code === ${BREAK}) ${exits.break} if (${name}.code === ${CONTINUE}) ${exits.continue ?? ';'} ${outer.signal(name)} }`,
  };
  writer.line(`${block}: try {`);
  writer.within(exits, () => writer.script(compileBody(script).commands));
  writer.line(
    `} catch (${caught}) { if (!${writer.isSignal(caught)}) throw ${caught}; ${exits.signal(caught)} }`,
  );
}

function writeLoop(writer: Writer, condition: Value, body: Value, step: Value = ''): string {
  const loop = writer.name('loop');
  writer.line(`${loop}: for (;;) {`);
  writer.line(
    `if (!${writeCondition(writer, condition)}) break; if (m.guard !== undefined) ${writer.opaque('m.guard()')};`,
  );
  writeRound(writer, loop, body, true);
  writeRound(writer, loop, step, false);
  writer.line('}');
  return NOTHING;
}

/** The rest of a loop that is under way. */
export function compileHotLoop(m: Machine, condition: Value, body: Value, step: Value): HotCode {
  const writer = new Writer(m);
  return writer.finish(writeLoop(writer, condition, body, step));
}

const writeForeach: Inline = (writer, words, site) => {
  const [names, , body] = words.map((word) => compileWord(word).literal);
  if (words.length !== 3 || names === undefined || body === undefined || elements(names).length !== 1)
    return undefined;
  const [loop, index] = [writer.name('loop'), writer.name()];
  const items = writer.value(writer.call(toList, writer.word(words[1])));
  writer.line(`${loop}: for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {`);
  writer.assign(new VariableRef(toStr(elements(names)[0])), writer.value(`${items}[${index}]`));
  writeRound(writer, loop, placed(body, site), true);
  writer.line('}');
  return NOTHING;
};

function writeIf(writer: Writer, args: Value[]): string {
  const [result, block] = [writer.value(NOTHING), writer.name('choice')];
  writer.line(`${block}: {`);
  for (const { condition, body } of readClauses(args)) {
    writer.line(condition === undefined ? '{' : `if ${writeCondition(writer, condition)} {`);
    writer.line(`${result} = ${writer.script(compileBody(body).commands)}; break ${block}; }`);
  }
  writer.line('}');
  return result;
}

function jump(kind: 'break' | 'continue'): Inline {
  return (writer, words) => {
    const statement = words.length === 0 ? writer.exits[kind] : undefined;
    if (statement) writer.line(statement);
    return statement && NOTHING;
  };
}

/** An expression for the general form of a command that updates a variable with one value. */
function callUpdate(writer: Writer, update: Update, ref: VariableRef, value: string): string {
  return writer.call(update, 'm', writer.constant(ref), writer.constant(ref.index), `[${value}]`);
}

const isIndexInto = (index: string, items: string): string =>
  `${isInt32(index)} && ${index} >= 0 && ${index} < ${items}.length`;

const COMMANDS: Record<string, Inline> = {
  break: jump('break'),
  continue: jump('continue'),
  expr: fixed(1, (writer, [text]) => {
    const value = writeExpression(writer, compileExpression(text).root);
    return writer.value(
      `typeof ${value} === 'number' && ${value} === ${value} ? ${value} : ${writer.call(normalise, value)}`,
    );
  }),
  for: fixed(4, (writer, [start, condition, step, body]) => {
    writer.script(compileBody(start).commands);
    return writeLoop(writer, condition, body, step);
  }),
  foreach: writeForeach,
  if: fixed(undefined, writeIf),
  incr: onVariable([0, 1], (writer, ref, [amount = '1']) => {
    const variable = writer.value(writer.plain(ref));
    const old = writer.value(`${variable}?.value`);
    const general = callUpdate(writer, increment, ref, amount);
    return writer.value(
      `${isInt32(old)} && ${isInt32(amount)} ? (${variable}.value = ${old} + ${amount}) : ${general}`,
    );
  }),
  lappend: onVariable([1], (writer, ref, [value]) => {
    const variable = writer.value(writer.plain(ref));
    const general = callUpdate(writer, appendElements, ref, value);
    return writer.value(
      `${variable} !== undefined ? (${variable}.value = ${writer.call(extended, `${variable}.value`, value)}) : ${general}`,
    );
  }),
  lindex(writer, words) {
    if (words.length !== 2) return undefined;
    // A command in the index could edit the list.
    const isSimple =
      compileWord(words[1]).parts?.every((part) => typeof part === 'string' || part.kind === 'variable') ??
      true;
    const [list, index] = [isSimple ? writer.glance(words[0]) : writer.word(words[0]), writer.word(words[1])];
    const items = writer.value(`typeof ${index} === 'number' ? ${writer.call(elements, list)} : ''`);
    return writer.value(
      `${isIndexInto(index, items)} ? ${items}[${index}] : ${writer.opaque(writer.call(select, list, `[${index}]`))}`,
    );
  },
  llength: (writer, words) =>
    words.length === 1 ? writer.value(`${writer.call(elements, writer.glance(words[0]))}.length`) : undefined,
  lset: onVariable([2], (writer, ref, [index, value]) => {
    const list = writer.value(writer.call(asList, writer.read(ref)));
    const general = writer.call(replaceElement, list, index, value);
    const edit = `${list} === unseen ? ${list}.withUnseen(${index}, ${value}) : ${list}.with(${index}, ${value})`;
    return writer.assign(
      ref,
      writer.value(`${isIndexInto(index, `${list}.items`)} ? (unseen = ${edit}) : ${writer.opaque(general)}`),
    );
  }),
  set: onVariable([0, 1], (writer, ref, values) =>
    values.length === 0 ? writer.read(ref) : writer.assign(ref, values[0]),
  ),
  while: fixed(2, (writer, [condition, body]) => writeLoop(writer, condition, body)),
};

export const INLINE_COMMANDS = new Map(Object.entries(COMMANDS));

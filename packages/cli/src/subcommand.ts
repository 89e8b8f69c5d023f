import { parseArgs, type ParseArgsConfig } from 'node:util';
import { WeftError } from '@weft/ir';
import { suggestion } from '@weft/tcl-frontend';

type Flags = NonNullable<ParseArgsConfig['options']>;
type Parsed<T extends Flags> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

export function misuse(text: string): never {
  throw new WeftError('Common 1-20', `${text} 'weft -help' shows the usage.`);
}

/** The words after `weft NAME`. A flag takes one dash or two. */
export function parseWords<T extends Flags>(name: string, words: readonly string[], options: T): Parsed<T> {
  const args = words.map((word) => word.replace(/^-(?=[a-z])/i, '--'));
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue;
    const flag = `--${token.name}`;
    if (!Object.hasOwn(options, token.name))
      misuse(`'weft ${name}' has no option '${flag}'.${suggestion(token.name, Object.keys(options), '--')}`);
    const needsValue = options[token.name].type === 'string';
    const hasValue = token.value !== undefined && (token.inlineValue || !token.value.startsWith('-'));
    if (needsValue !== hasValue) misuse(`Option '${flag}' ${needsValue ? 'needs a' : 'takes no'} value.`);
  }
  return parseArgs({ args, options, allowPositionals: true });
}

// What Tcl's patterns take over from POSIX: the two older syntaxes, and the names of characters.
import { refusePattern } from './syntax.ts';

const TOKEN = /\[\^?\]?(?:\[([:.=]).*?\1\]|[^\]])*\]?|\\.|./gs;

/** Rewrites a basic or an extended regular expression as an advanced one. */
export function toAdvanced(pattern: string, flavour: 'b' | 'e'): string {
  const tokens: string[] = pattern.match(TOKEN) ?? [];
  const rewrite = (token: string, i: number): string => {
    const [before = '\\(', after = '\\)'] = [tokens[i - 1], tokens[i + 1]];
    // A backslash is an ordinary character in brackets, and makes a letter one outside them.
    if (token[0] === '[') return token.replaceAll('\\', '\\\\');
    if (/^\\[a-z0]/i.test(token) || (flavour === 'e' && /^\\\d/.test(token))) return token[1];
    if (flavour === 'e') return token === '?' && /^[*+?}(]$/.test(before) ? refusePattern('BADRPT') : token;
    if (/^\\[(){}]/.test(token)) return token[1];
    if (/^\\[<>]/.test(token)) return token[1] === '<' ? '\\m' : '\\M';
    if (/^\\\d/.test(token)) return `(?:${token})`;
    const isPlain =
      '(){}|+?'.includes(token) ||
      (token === '*' && (before === '\\(' || (before === '^' && (tokens[i - 2] ?? '\\(') === '\\('))) ||
      (token === '^' && before !== '\\(') ||
      (token === '$' && after !== '\\)');
    return isPlain ? `\\${token}` : token;
  };
  return tokens.map(rewrite).join('');
}

/** The names of the characters from each code on. A slash parts two names of one character. */
const NAMES: Record<number, string> = {
  0:
    'NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab FF/form-feed ' +
    'CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US space ' +
    'exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis ' +
    'right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus zero one two ' +
    'three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign ' +
    'question-mark commercial-at',
  91: 'left-square-bracket backslash/reverse-solidus right-square-bracket circumflex/circumflex-accent underscore/low-line grave-accent',
  123: 'left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL',
};

export function characterNamed(name: string): number | undefined {
  for (const [first, names] of Object.entries(NAMES)) {
    const at = names.split(' ').findIndex((each) => each.split('/').includes(name));
    if (at >= 0) return Number(first) + at;
  }
  return undefined;
}

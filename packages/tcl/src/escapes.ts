const SIMPLE: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const NUMERIC = /x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[0-3][0-7]{0,2}|[4-7][0-7]?/y;

/** Decodes the backslash sequence at `start`, and says where it ends. */
export function readEscape(text: string, start: number): [decoded: string, end: number] {
  let end = start + 1;
  if (end >= text.length) return ['\\', end];
  const char = text[end++];
  if (char === '\n') {
    while (text[end] === ' ' || text[end] === '\t') end++;
    return [' ', end];
  }
  NUMERIC.lastIndex = start + 1;
  let digits = NUMERIC.exec(text)?.[0];
  if (digits === undefined) return [SIMPLE[char] ?? char, end];
  if (char <= '7') return [String.fromCharCode(parseInt(digits, 8)), start + 1 + digits.length];
  while (parseInt(digits.slice(1), 16) > 0x10ffff) digits = digits.slice(0, -1);
  return [String.fromCodePoint(parseInt(digits.slice(1), 16)), start + 1 + digits.length];
}

export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

import { cached } from '../cache.ts';
import { fail } from '../errors.ts';
import { errorCodeOf } from '../value.ts';

/** The upper halves of the DOS code pages, which `TextDecoder` lacks. */
const DOS_PAGES: Record<string, string> = {
  cp437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
  cp850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
};

export interface Encoding {
  name: string;
  /** The bytes of a line end or any other ASCII character. */
  unit: 1 | 2;
  /** The bytes of the character that starts with `lead`. */
  size(lead: number): number;
  decode(bytes: Buffer, start?: number, end?: number): string;
  encode(text: string): Buffer;
}

const UTF8_SEQUENCE = /\xc0\x80|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const LONE_SURROGATE = /([\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff])/;

function decodeSequence(run: string): string {
  let code = run.charCodeAt(0) & (0x7f >> run.length);
  for (let i = 1; i < run.length; i++) code = (code << 6) | (run.charCodeAt(i) & 0x3f);
  return code > 0x10ffff ? '\ufffd' : String.fromCodePoint(code);
}

export const UTF8: Encoding = {
  name: 'utf-8',
  unit: 1,
  size: (lead) => (lead < 0xc0 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4),
  decode(bytes, start, end) {
    const text = bytes.toString('utf8', start, end);
    // As in tclsh, a byte that is not UTF-8 stands for its Latin-1 character.
    return text.includes('\ufffd')
      ? bytes.toString('latin1', start, end).replace(UTF8_SEQUENCE, decodeSequence)
      : text;
  },
  encode(text) {
    if (!LONE_SURROGATE.test(text)) return Buffer.from(text);
    const half = (code: number): Buffer =>
      Buffer.from([0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)]);
    return Buffer.concat(
      text.split(LONE_SURROGATE).map((part, i) => (i % 2 ? half(part.charCodeAt(0)) : Buffer.from(part))),
    );
  },
};

export const BINARY: Encoding = {
  name: 'binary',
  unit: 1,
  size: () => 1,
  decode: (bytes, start, end) => bytes.toString('latin1', start, end),
  encode: (text) => Buffer.from(text, 'latin1'),
};

function restricted(name: string, foreign: RegExp): Encoding {
  return { ...BINARY, name, encode: (text) => BINARY.encode(text.replace(foreign, '?')) };
}

const BUILT_IN: Record<string, Encoding> = {
  'utf-8': UTF8,
  identity: { ...UTF8, name: 'identity' },
  ascii: restricted('ascii', /[\x80-\uffff]/g),
  'iso8859-1': restricted('iso8859-1', /[\u0100-\uffff]/g),
  unicode: {
    name: 'unicode',
    unit: 2,
    size: () => 2,
    decode: (bytes, start, end) => bytes.toString('utf16le', start, end),
    encode: (text) => Buffer.from(text, 'utf16le'),
  },
};

const SINGLE_BYTE = [
  ...[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15].map((part) => `iso8859-${part}`),
  ...[1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258, 866, 874, 437, 850].map((page) => `cp${page}`),
  ...['koi8-r', 'koi8-u', 'tis-620', 'macRoman', 'macCyrillic'],
];
const DOUBLE_BYTE = ['shiftjis', 'cp932', 'euc-jp', 'euc-cn', 'gb2312', 'cp936', 'euc-kr', 'big5', 'cp950'];
/** `TextDecoder`'s names, where they differ from Tcl's. */
// prettier-ignore
const LABELS: Record<string, string> = {
  cp874: 'windows-874', 'iso8859-11': 'windows-874', macRoman: 'macintosh', macCyrillic: 'x-mac-cyrillic', shiftjis: 'sjis', cp932: 'sjis',
  'euc-cn': 'gbk', cp936: 'gbk', cp950: 'big5',
};
const LEFT_OUT =
  /^(cns11643|cp[789]\d\d|dingbats|ebcdic|gb1\d+|iso2022(-..)?|iso8859-16|jis02\d\d|mac[A-Z]\w+|symbol)$/;

/** The character sets that are an EUC encoding without its high bits, and without ASCII. */
const SEVEN_BIT: Record<string, string> = { jis0208: 'euc-jp', 'gb2312-raw': 'euc-cn', ksc5601: 'euc-kr' };

export function encodingNames(): string[] {
  return [...Object.keys(BUILT_IN), ...SINGLE_BYTE, ...DOUBLE_BYTE, ...Object.keys(SEVEN_BIT)];
}

/** An encoding that is ASCII below 128. Node only decodes, so the way back is found by trying every code. */
function codePage(name: string): Encoding {
  const decoder = name in DOS_PAGES ? undefined : new TextDecoder(LABELS[name] ?? name);
  // Without `stream`, Node 20 reads cp1252 as if it were Latin-1.
  const read = (...bytes: number[]): string =>
    decoder
      ? decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode()
      : DOS_PAGES[name][bytes[0] - 128];
  const characters = new Map<string, string>();
  const leads = new Set<number>();
  const learn = (char: string, ...bytes: number[]): boolean =>
    char.length === 1 &&
    char !== '\ufffd' &&
    characters.set(String.fromCharCode(...bytes), char) !== undefined;
  for (let lead = 128; lead < 256; lead++) {
    const control = lead < 160 && name.startsWith('iso');
    if (learn(control ? String.fromCharCode(lead) : read(lead), lead) || !DOUBLE_BYTE.includes(name))
      continue;
    for (let trail = 64; trail < 255; trail++) if (learn(read(lead, trail), lead, trail)) leads.add(lead);
  }
  const codes = new Map([...characters].map(([code, char]) => [char, code] as const).reverse());
  const sequence = new RegExp(`[${String.fromCharCode(...leads)}][\\x40-\\xfe]|[\\x80-\\xff]`, 'g');
  return {
    name,
    unit: 1,
    size: (lead) => (leads.has(lead) ? 2 : 1),
    decode: (bytes, start, end) =>
      BINARY.decode(bytes, start, end).replace(sequence, (code) => characters.get(code) ?? code),
    encode: (text) => BINARY.encode(text.replace(/[\x80-\uffff]/g, (char) => codes.get(char) ?? '?')),
  };
}

function sevenBit(name: string): Encoding {
  const euc = findEncoding(SEVEN_BIT[name]);
  const pair = (char: string): Buffer =>
    euc.encode(char).length === 2 ? euc.encode(char) : euc.encode('\uff1f');
  return {
    name,
    unit: 1,
    size: () => 2,
    decode: (bytes, start, end) =>
      euc.decode(Buffer.from(bytes.subarray(start, end).map((byte) => byte | 128))),
    encode: (text) => Buffer.from(Buffer.concat(text.split('').map(pair)).map((byte) => byte & 127)),
  };
}

export const findEncoding = cached((name): Encoding => {
  if (Object.hasOwn(BUILT_IN, name)) return BUILT_IN[name];
  if (SINGLE_BYTE.includes(name) || DOUBLE_BYTE.includes(name)) return codePage(name);
  if (Object.hasOwn(SEVEN_BIT, name)) return sevenBit(name);
  const message = LEFT_OUT.test(name) ? `encoding "${name}" is not supported` : `unknown encoding "${name}"`;
  fail(message, errorCodeOf('TCL', 'LOOKUP', 'ENCODING', name));
});

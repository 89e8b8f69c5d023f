import { parseFlag, WeftError, type SourceLocation } from '@weft/ir';

/** A `set_io` line. */
export interface PcfPin {
  readonly port: string;
  readonly pin: string;
  readonly pullup?: boolean;
  readonly pullupResistor?: string;
  /** `-nowarn`: the design need not have this port. */
  readonly optional: boolean;
  readonly source: SourceLocation;
}

/** A `set_frequency` line. */
export interface PcfClock {
  readonly net: string;
  readonly megahertz: number;
  readonly source: SourceLocation;
}

const RESISTORS = ['3P3K', '6P8K', '10K', '100K'];

function refuse(text: string, source: SourceLocation): never {
  throw new WeftError('Constraints 1-20', text, source);
}

function parseSetIo(words: readonly string[], source: SourceLocation): PcfPin {
  const names: string[] = [];
  const options: { pullup?: boolean; pullupResistor?: string; optional: boolean } = { optional: false };
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (!word.startsWith('-')) names.push(word);
    else if (word === '-nowarn') options.optional = true;
    else if (word === '--warn-no-port') options.optional = false;
    else if (word === '-pullup') {
      options.pullup = parseFlag(words[++i] ?? '') ?? refuse('set_io -pullup takes yes or no.', source);
    } else if (word === '-pullup_resistor') {
      const value = words[++i]?.toUpperCase();
      if (!RESISTORS.includes(value))
        refuse(`set_io -pullup_resistor takes ${RESISTORS.join(', ')}.`, source);
      options.pullupResistor = value;
    } else refuse(`set_io has no option '${word}'.`, source);
  }
  if (names.length !== 2) refuse(`set_io takes a port and a pin, not '${names.join(' ')}'.`, source);
  return { port: names[0], pin: names[1], ...options, source };
}

function parseSetFrequency(words: readonly string[], source: SourceLocation): PcfClock {
  const megahertz = /^[\d.]+(e[-+]?\d+)?$/i.test(words[1]) ? Number(words[1]) : NaN;
  if (words.length === 2 && megahertz > 0) return { net: words[0], megahertz, source };
  return refuse(`set_frequency takes a net and a frequency in MHz, not '${words.join(' ')}'.`, source);
}

/** Reads the pin files of the open iCE40 tools. `text` has `\n` line ends, as `readText` gives. */
export function parsePcf(text: string, file: string): { pins: PcfPin[]; clocks: PcfClock[] } {
  const pins = new Map<string, PcfPin>();
  const clocks: PcfClock[] = [];
  text.split('\n').forEach((content, index) => {
    const source = { file, line: index + 1 };
    const [command, ...words] = content.split('#', 1)[0].trim().split(/\s+/);
    if (command === 'set_frequency') clocks.push(parseSetFrequency(words, source));
    else if (command === 'set_io') {
      const pin = parseSetIo(words, source);
      const earlier = pins.get(pin.port);
      // A board's file may list a port twice, but two pins for it leave the choice to chance.
      if (earlier && earlier.pin !== pin.pin) {
        refuse(
          `Port '${pin.port}' is already on pin ${earlier.pin}, from line ${earlier.source.line}.`,
          source,
        );
      }
      pins.set(pin.port, { ...earlier, ...pin });
    } else if (command !== '') {
      refuse(`Weft reads set_io and set_frequency in a PCF file, not '${command.slice(0, 80)}'.`, source);
    }
  });
  return { pins: [...pins.values()], clocks };
}

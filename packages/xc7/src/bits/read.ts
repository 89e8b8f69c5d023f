import { WeftError } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { allParts, type PartInfo } from '../data/parts.ts';
import { takeTileSettings } from './config-tile.ts';
import { clearEcc } from './ecc.ts';
import { FRAME_WORDS, Frames } from './frames.ts';
import { splitHeader, type BitHeader } from './header.ts';
import { COMMAND, crcAfter, REGISTER, SYNC, type RegisterName } from './packets.ts';
import { settingsIn, type Registers } from './registers.ts';
import { propertiesOf } from './settings.ts';

/** A `.bit` or `.bin` file whose packets are whole and pass their CRC. Only `frames` needs device data. */
export interface BitFile {
  readonly header: BitHeader | undefined;
  /** The top module, if there is a header. */
  readonly top: string | undefined;
  readonly idcode: number;
  /** Such as `xc7a35t`. */
  readonly device: string;
  /** The part that the header names, in its slowest speed grade. A `.bin` does not tell its package. */
  readonly part: PartInfo | undefined;
  /** The design properties that give its settings, where not the defaults. `frames` adds those in the frames. */
  readonly properties: Readonly<Record<string, string>>;
  /** The configuration memory, with the bits of its ECC and settings cleared. It fails if the file is for another device. */
  frames(target: Target): Frames;
}

interface Write {
  readonly register: number;
  readonly words: Uint32Array;
}

type Refuse = (problem: string) => never;

/** Vivado's files have it within a hundred bytes, and a Zynq boot image within a few thousand. */
const SYNC_WITHIN = 4096;
/** With this bit of CTL1, an address that follows a frame only labels it. */
const PER_FRAME_CRC = 1 << 21;
/** The top four bits of an IDCODE are the revision. */
const DEVICE_BITS = 0x0fffffff;

const hex = (value: number): string => `0x${value.toString(16).padStart(8, '0')}`;

/** From the sync word on. Files for a Zynq's processor have the bytes of each word reversed. */
function wordsOf(data: Buffer, refuse: Refuse): Uint32Array {
  const start = data.subarray(0, SYNC_WITHIN);
  const [forward, reversed] = ['aa995566', '665599aa'].map((sync) => start.indexOf(sync, 0, 'hex'));
  const at = forward >= 0 ? forward : reversed;
  if (at < 0) refuse('is not a 7-series bitstream: it has no sync word');
  const words = new Uint32Array((data.length - at) >> 2);
  const bytes = Buffer.from(words.buffer);
  data.copy(bytes, 0, at);
  if (forward >= 0) bytes.swap32();
  return words;
}

function writesOf(words: Uint32Array, refuse: Refuse): Write[] {
  const writes: Write[] = [];
  let [crc, register, synced, started] = [0, 0, false, false];
  for (let at = 0; at < words.length && (synced || !started);) {
    const header = words[at++];
    if (header === SYNC) synced = true;
    if (header === SYNC || !synced) continue;
    const type = header >>> 29;
    if (type !== 1 && type !== 2) refuse(`is damaged: ${hex(header)} is not the start of a packet`);
    if (type === 1) register = (header >>> 13) & 31;
    const count = header & (type === 1 ? 0x7ff : 0x7ffffff);
    if (((header >>> 27) & 3) !== 2 || count === 0) continue;
    if (at + count > words.length) refuse('is cut short: it ends inside a packet');
    const payload = words.subarray(at, (at += count));
    const [value] = payload;
    if (register === REGISTER.CBC) refuse('is encrypted');
    if (register === REGISTER.CRC && value !== crc) refuse('is damaged: its CRC does not match its data');
    const command = register === REGISTER.CMD ? value : undefined;
    crc = register === REGISTER.CRC || command === COMMAND.RCRC ? 0 : crcAfter(crc, register, payload);
    started ||= command === COMMAND.START;
    synced = command !== COMMAND.DESYNC;
    writes.push({ register, words: payload });
  }
  if (synced || !started) refuse('is cut short: it ends before it starts the device');
  return writes;
}

/** Looks ahead for the IDCODE, so that another family's file is named as such, and not as damaged. */
function idcodeOf(words: Uint32Array): number | undefined {
  const at = words.subarray(0, SYNC_WITHIN).indexOf(0x30000001 | (REGISTER.IDCODE << 13));
  return at < 0 || at + 1 >= words.length ? undefined : words[at + 1] & DEVICE_BITS;
}

function load(frames: Frames, writes: readonly Write[], refuse: Refuse): void {
  const written = frames.addresses.map((address) => address === undefined);
  let [slot, command, mask, control] = [NaN, 0, 0, 0];
  // A frame waits in a buffer until the next one pushes it on, or a multi-frame write copies it.
  let [buffer, waiting]: [Uint32Array | undefined, boolean] = [undefined, false];
  const store = (): void => {
    if (!buffer || !(slot < written.length)) refuse('is damaged: it writes a frame that the part lacks');
    if (frames.addresses[slot] !== undefined) frames.words.set(buffer, slot * FRAME_WORDS);
    written[slot] = true;
  };
  for (const { register, words } of writes) {
    const [value] = words;
    if (register === REGISTER.CMD) [command, waiting] = [value, waiting && value !== COMMAND.WCFG];
    else if (register === REGISTER.MASK) mask = value;
    else if (register === REGISTER.CTL1) control = (control & ~mask) | (value & mask);
    else if (register === REGISTER.FAR && !(waiting && control & PER_FRAME_CRC))
      [slot, waiting] = [frames.frameAt.get(value) ?? NaN, false];
    else if (register === REGISTER.MFWR && command === COMMAND.MFW) store();
    else if (register === REGISTER.FDRI) {
      if (command !== COMMAND.WCFG || words.length % FRAME_WORDS !== 0)
        refuse('is damaged: its data is not in whole frames');
      for (let at = 0; at < words.length; at += FRAME_WORDS) {
        if (waiting) {
          store();
          slot++;
        }
        [buffer, waiting] = [words.subarray(at, at + FRAME_WORDS), true];
      }
    }
  }
  const missing = written.filter((done) => !done).length;
  if (missing > 0) refuse(`is a partial bitstream: it leaves out ${missing} of the part's frames`);
}

function registersIn(writes: readonly Write[]): Registers {
  const valuesOf = (name: RegisterName): number[] =>
    writes.filter(({ register }) => register === REGISTER[name]).map(({ words }) => words[0]);
  const [COR0, COR1, CTL0, TIMER, WBSTAR] = (['COR0', 'COR1', 'CTL0', 'TIMER', 'WBSTAR'] as const).map(
    (name) => valuesOf(name)[0] ?? 0,
  );
  const commands = valuesOf('CMD');
  return {
    ...{ COR0, COR1, CTL0, TIMER, WBSTAR, AXSS: valuesOf('AXSS')[0], BSPI: valuesOf('BSPI')[0] },
    reboot: commands.includes(COMMAND.IPROG),
    fallingEdge: commands.includes(COMMAND.FALL_EDGE),
    compress: commands.includes(COMMAND.MFW),
    crc: valuesOf('CRC').length > 0,
  };
}

/** `file` names the bytes in messages. */
export function readBitFile(bytes: Uint8Array, file: string): BitFile {
  const refusal =
    (id: string): Refuse =>
    (problem) => {
      throw new WeftError(id, `'${file}' ${problem}.`);
    };
  const damaged: Refuse = refusal('Bitstream 1-1');
  const foreign: Refuse = refusal('Bitstream 1-2');
  const { header, data } = splitHeader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), damaged);
  const named = header?.part.toLowerCase().replace(/^(x[caq])?/, 'xc');
  if (header && !named?.startsWith('xc7')) foreign(`is for the part ${header.part}, which is not 7-series`);
  const words = wordsOf(data, damaged);
  const idcode = idcodeOf(words);
  const parts = allParts().filter((part) => part.idcode === idcode);
  if (idcode !== undefined && parts.length === 0)
    foreign(`is for ${named ?? 'a device'} with IDCODE ${hex(idcode)}, which the device data lacks`);
  const writes = writesOf(words, damaged);
  if (idcode === undefined) damaged('is not a 7-series bitstream: it has no IDCODE');
  const { device } = parts[0];
  if (named && !named.startsWith(device))
    damaged(`is damaged: its header names ${named}, but it has the IDCODE of an ${device}`);
  const properties = propertiesOf(settingsIn(registersIn(writes)));
  return {
    header,
    top: header?.design.split(';')[0].replace(/\.ncd$/, ''),
    idcode,
    device,
    part: parts.find(({ name }) => name === named || name.startsWith(`${named}-`)),
    properties,
    frames(target) {
      if (target.info.idcode !== idcode) foreign(`is for an ${device}, and not for ${target.info.name}`);
      const frames = new Frames(target.chip(), target.package());
      load(frames, writes, damaged);
      clearEcc(frames.words);
      Object.assign(properties, propertiesOf(takeTileSettings(frames)));
      return frames;
    },
  };
}

import { writeCompressed } from './compress.ts';
import type { Frames } from './frames.ts';
import { PacketWriter, SYNC } from './packets.ts';
import { hasLongAddresses, LUT_MASK_OFF, type Registers } from './registers.ts';

const PADDING = 0xffffffff;
/** From these, a parallel port learns its width. */
const BUS_WIDTH_PATTERN = [0x000000bb, 0x11220044];
/** An address in no column, so that nothing later can change a frame. */
const PARKING_ADDRESS = 0x3be0000;
/** In CTL1. */
const COMPRESSED = 1 << 12;
/** The start-up sequence runs on the clocks of these words. Options take their own words out of them. */
const TAIL = 400;

/** The packets that load the frames and start the device, word for word in Vivado's order. */
export function packetStream(
  frames: Pick<Frames, 'words' | 'addresses'>,
  idcode: number,
  registers: Registers,
): Buffer {
  const { TIMER, WBSTAR, COR0, COR1, CTL0, AXSS, BSPI, compress } = registers;
  const out = new PacketWriter();
  let tail = TAIL;
  const optional = (isWanted: boolean, write: () => void): void => {
    const before = out.length;
    if (isWanted) write();
    tail -= out.length - before;
  };
  const pad = (count: number): PacketWriter => out.raw(new Array<number>(count).fill(PADDING));
  const check = (): PacketWriter => (registers.crc ? out.checkCrc() : out.command('RCRC')).wait(2);
  const multiFrame = compress ? COMPRESSED : 0;

  // A warm boot from a large flash starts at a multiple of 256 bytes, which may be past the start of the image.
  optional(hasLongAddresses(registers), () => pad(64));
  pad(8)
    .raw([...BUS_WIDTH_PATTERN, PADDING, PADDING, SYNC])
    .wait(1);
  optional(BSPI !== undefined, () =>
    out
      .write('BSPI', BSPI ?? 0)
      .command('BSPI_READ')
      .wait(1),
  );
  out.write('TIMER', TIMER).write('WBSTAR', WBSTAR);
  out.command(registers.reboot ? 'IPROG' : 'NULL').wait(1);
  out.command('RCRC').wait(2);
  optional(AXSS !== undefined, () => out.write('AXSS', AXSS ?? 0));
  out.write('RBCRC', 0).write('COR0', COR0).write('COR1', COR1).write('IDCODE', idcode);
  optional(registers.fallingEdge, () => out.command('FALL_EDGE'));
  out.command('SWITCH').wait(1);
  out.writeMasked('CTL0', CTL0 & ~LUT_MASK_OFF, CTL0);
  out.writeMasked('CTL1', multiFrame, multiFrame).wait(8);

  if (compress) writeCompressed(out, frames);
  else out.write('FAR', 0).command('WCFG').wait(1).write('FDRI', frames.words);

  check().command('GRESTORE').wait(1).command('LFRM');
  if (compress) out.writeMasked('CTL1', COMPRESSED, 0);
  out.wait(100).command('START').wait(1);
  out.write('FAR', PARKING_ADDRESS).writeMasked('CTL0', CTL0, CTL0);
  return check().command('DESYNC').wait(tail).bytes();
}

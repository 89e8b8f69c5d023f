import type { Frames } from './frames.ts';
import { PacketWriter, SYNC } from './packets.ts';
import type { Settings } from './settings.ts';

const PADDING = 0xffffffff;
/** From these, a parallel port learns its width. */
const BUS_WIDTH_PATTERN = [0x000000bb, 0x11220044];
/** An address in no column, so that nothing later can change a frame. */
const PARKING_ADDRESS = 0x3be0000;

/** The packets that load the frames and start the device, in Vivado's order. */
export function packetStream(frames: Frames, idcode: number, { registers }: Settings): Buffer {
  const { TIMER = 0, WBSTAR = 0, COR0 = 0, COR1 = 0, CTL0 = 0 } = registers;
  const out = new PacketWriter();
  out.raw([...new Array<number>(8).fill(PADDING), ...BUS_WIDTH_PATTERN, PADDING, PADDING, SYNC]).wait(1);
  out.write('TIMER', TIMER).write('WBSTAR', WBSTAR).command('NULL').wait(1);
  out.command('RCRC').wait(2);
  out.write('RBCRC', 0).write('COR0', COR0).write('COR1', COR1).write('IDCODE', idcode);
  out.command('SWITCH').wait(1);
  out.writeMasked('CTL0', 0x401, CTL0).writeMasked('CTL1', 0, 0).wait(8);
  out.write('FAR', 0).command('WCFG').wait(1).write('FDRI', frames.words);
  out.checkCrc().wait(2).command('GRESTORE').wait(1).command('LFRM').wait(100);
  out.command('START').wait(1).write('FAR', PARKING_ADDRESS).writeMasked('CTL0', 0x501, CTL0);
  return out.checkCrc().wait(2).command('DESYNC').wait(400).bytes();
}

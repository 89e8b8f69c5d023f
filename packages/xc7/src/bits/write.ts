import type { Bitstream } from '@weft/device';
import type { Design } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { addEcc } from './ecc.ts';
import { parseFasm } from './fasm.ts';
import type { Features } from './features.ts';
import { Frames } from './frames.ts';
import { withHeader } from './header.ts';
import { settingsOf } from './settings.ts';
import { packetStream } from './stream.ts';

export function writeBitstream(
  { target, design }: { readonly target: Target; readonly design: Pick<Design, 'top' | 'properties'> },
  features: Features,
): Bitstream {
  const { info } = target;
  parseFasm(target.chip(), target.package().requiredFeatures.join('\n'), 'required_features.fasm', features);
  const frames = new Frames(target.chip(), target.package()).assemble(features);
  addEcc(frames.words);
  const data = packetStream(frames, info.idcode, settingsOf(design.properties));
  const part = info.name.replace(/^xc|-.*$/g, '');
  const header = { design: `${design.top};UserID=0XFFFFFFFF`, part, date: '1970/01/01', time: '00:00:00' };
  return { extension: '.bit', bytes: withHeader(header, data) };
}

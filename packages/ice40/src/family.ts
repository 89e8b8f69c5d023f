import type { Family, Part } from '@weft/device';
import { memo, once } from '@weft/ir';
import { programming } from './bits/file.ts';
import { insertClockBuffers } from './buffers/clocks.ts';
import { insertIoBuffers } from './buffers/io.ts';
import { rulesOf } from './check.ts';
import { PART_NAMES, Target } from './chip/target.ts';
import { createDevice } from './device.ts';
import { pinSlot } from './fabric/sites.ts';
import { library } from './library/library.ts';
import { describePackage } from './pinout.ts';
import { powerModel } from './power/model.ts';
import { judgeProperty } from './properties.ts';
import { readBack } from './readback/read-back.ts';
import { recipe } from './recipe.ts';
import { timingModel } from './timing/model.ts';
import { utilization } from './utilization.ts';

const partNamed = memo((name: string): Part => {
  const target = new Target(name);
  const device = once(() => createDevice(target));
  const pinout = once(() => describePackage(target));
  return {
    name,
    family: 'ice40',
    library,
    timing: timingModel(target),
    power: powerModel(target, device),
    recipe: (options) => recipe(target.grade.slice(0, 2) as 'hx' | 'lp' | 'up', options),
    insertIoBuffers,
    insertClockBuffers,
    utilization: (design, cells, sites) => utilization(target, design, cells, sites),
    judgeProperty: (owner, property, value) => judgeProperty(target, owner, property, value),
    pinOfSlot: (slot) => [...target.pins.keys()].find((pin) => pinSlot(pin) === slot),
    readBack: (design, bytes) => readBack(target, device(), design, bytes),
    rules: rulesOf(target, pinout),
    latchesAreLoops: true,
    pinout,
    preload: () => void device(),
    device,
  };
});

export const ice40: Family = {
  name: 'ice40',
  partNames: () => PART_NAMES,
  programming: () => programming,
  partProperties(name) {
    const [DEVICE, PACKAGE] = name.split('-');
    return { ARCHITECTURE: 'ice40', ARCHITECTURE_FULL_NAME: 'iCE40', FAMILY: 'ice40', DEVICE, PACKAGE };
  },
  findPart(written) {
    // Lattice's ordering codes may add a temperature grade and a reel size, and people drop the dash.
    const bare = written.toLowerCase().replace(/[-_ ]/g, '');
    const name = PART_NAMES.find((known) =>
      new RegExp(`^${known.replace('-', '')}i?(tr(50|1k)?)?$`).test(bare),
    );
    return name === undefined ? undefined : partNamed(name);
  },
};

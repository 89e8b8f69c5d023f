import type { Part } from '@weft/device';
import { once } from '@weft/ir';
import { describePackage } from './blocks/io/package.ts';
import { insertClockBuffers } from './buffers/clocks.ts';
import { insertIoBuffers } from './buffers/io.ts';
import { ARTIFACTS, createTarget } from './chip/target.ts';
import { deviceData } from './data/device-data.ts';
import { allParts, findPartInfo, partNames, type PartInfo } from './data/parts.ts';
import { currentStore } from './data/store.ts';
import { createDevice } from './device.ts';
import { cellFacts } from './inspect/cells.ts';
import { deviceObjects } from './inspect/objects.ts';
import { partProperties as propertiesOf } from './inspect/part.ts';
import { library } from './library/library.ts';
import { retarget } from './library/retarget.ts';
import { powerModel } from './power/model.ts';
import { limits } from './limits.ts';
import { judgeProperty } from './properties.ts';
import { readBack } from './readback/compare.ts';
import { rulesOf } from './rules.ts';
import { recipe } from './synthesis/recipe.ts';
import { timingModel } from './timing/model.ts';
import { utilization, withSites } from './utilization.ts';

const parts = new Map<string, Part>();

function createPart(info: PartInfo): Part {
  const target = createTarget(info);
  const part: Part = {
    name: info.name,
    family: 'xc7',
    library,
    timing: timingModel(target),
    power: powerModel(target),
    recipe: (options) => recipe(info, options),
    limits,
    retarget,
    insertIoBuffers,
    insertClockBuffers,
    utilization: (design, cells, sites) =>
      utilization(sites ? withSites(target, sites) : info, design, cells),
    judgeProperty,
    cellFacts,
    objects: (design) => deviceObjects(target, part, design),
    readBack: (design, bytes) => readBack(target, part, design, bytes),
    rules: rulesOf(target),
    pinout: once(() => describePackage(target)),
    preload() {
      try {
        if (ARTIFACTS.every((artifact) => currentStore().has(artifact, info)))
          void deviceData.ifAtHand(() => part.device().graph);
      } catch {
        // Whatever needs the data will say what is wrong with it.
      }
    },
    device: once(() => createDevice(target)),
  };
  return part;
}

export function partProperties(name: string): ReturnType<typeof propertiesOf> {
  return propertiesOf(allParts()[partNames().indexOf(name)]);
}

export function findPart(written: string): Part | undefined {
  const info = findPartInfo(written);
  if (info && !parts.has(info.name)) parts.set(info.name, createPart(info));
  return info && parts.get(info.name);
}

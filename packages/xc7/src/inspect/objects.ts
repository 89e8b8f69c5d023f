import type { DeviceObjects, Part } from '@weft/device';
import type { Design } from '@weft/ir';
import type { Target } from '../chip/target.ts';
import { classesOf } from './classes.ts';
import { relationsOf } from './relations.ts';
import { View } from './view.ts';

export function deviceObjects(target: Target, part: Part, design: Design): DeviceObjects {
  const view = new View(target, part, design);
  const classes = classesOf(view);
  return {
    classes,
    relations: relationsOf(view, classes),
    belProperty(cell) {
      const seat = view.occupancy.seatOf(cell);
      return seat && `${view.occupancy.typeOf(seat.site)}.${seat.bels[0]}`;
    },
  };
}

import type { DeviceClass } from '@weft/device';
import { groupBy, once } from '@weft/ir';
import { referenceProperty } from '../blocks/io/properties.ts';
import type { View } from './view.ts';

/** The banks in which the package bonds a pad. */
export function bankClass(view: View): DeviceClass {
  const banks = once(() =>
    groupBy(
      [...view.packagePins().values()]
        .filter(({ site }) => site.startsWith('IOB_'))
        .sort((a, b) => a.bank - b.bank),
      ({ bank }) => String(bank),
    ),
  );
  const isHighRange = (bank: string): boolean =>
    view.site(banks().get(bank)?.[0].site ?? '').type.includes('33');
  return {
    find: (name) => (banks().has(name) ? name : undefined),
    owners: () => [...banks().keys()],
    slashes: 0,
    properties: {
      BANK_TYPE: (bank) => (isHighRange(bank) ? 'BT_HIGH_RANGE' : 'BT_HIGH_PERFORMANCE'),
      INTERNAL_VREF: (bank) => view.design.properties[referenceProperty(Number(bank))]?.value,
    },
  };
}

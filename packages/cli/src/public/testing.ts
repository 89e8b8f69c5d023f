// The entry `weft/testing`. Whatever stands here is promised for every later release.

import { createTestKit } from '@weft/testing';
import { plugins } from '../plugins.ts';

export const { checkPass, designs, runPass } = createTestKit(plugins);
export type { CheckOptions, DesignChoices, Law } from '@weft/testing';

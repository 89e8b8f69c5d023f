// The entry `weft/testing`. Whatever stands here is promised for every later release.

import { createTestKit, type TestKit } from '@weft/testing';
import { checkDeclaration } from '../extend/declaration.ts';
import { plugins } from '../plugins.ts';

export type { CheckOptions, DesignChoices, Law } from '@weft/testing';

const kit = createTestKit(plugins);

export const checkPass: TestKit['checkPass'] = (pass, ...rest) =>
  kit.checkPass(checkDeclaration(pass), ...rest);
export const runPass: TestKit['runPass'] = (pass, ...rest) => kit.runPass(checkDeclaration(pass), ...rest);
export const designs: TestKit['designs'] = kit.designs;

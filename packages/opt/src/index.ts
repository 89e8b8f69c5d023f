import type { Plugin } from '@weft/pipeline';
import { merge } from './merge.ts';
import { optDesign } from './opt-design.ts';
import { propconst } from './propconst.ts';
import { remap } from './remap.ts';
import { retarget } from './retarget.ts';
import { sweep } from './sweep.ts';

export const optPlugin: Plugin = { passes: [retarget, propconst, sweep, remap, merge], steps: [optDesign] };

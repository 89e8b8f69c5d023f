import { createRequire } from 'node:module';
import { publicApi } from './public-api.ts';

/** What a plug-in gets for `weft` and `zod`: the running modules, whatever its folder has installed. */
export function ownModule(specifier: string): unknown {
  if (specifier.startsWith('weft/')) return createRequire(import.meta.url)(specifier);
  const { z } = publicApi();
  const exported = specifier === 'weft' ? { ...publicApi() } : { ...z, z, default: z };
  return Object.defineProperty(exported, '__esModule', { value: true });
}

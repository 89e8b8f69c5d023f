import type { Plugin } from './container.ts';

/** The code of a plug-in, as it was when it was loaded. */
export interface PluginSources {
  /** The absolute path of its main module. */
  readonly entry: string;
  /** Every module that it loaded, other than Weft's and Node's, by absolute path. */
  readonly files: ReadonlyMap<string, string>;
}

export type Origin = 'built in' | PluginSources;

const origins = new WeakMap<object, Origin>();

/** Says what code a plug-in's passes, reports and families are made of. One with no origin is never cached. */
export function declareOrigin({ passes = [], reports = [], families = [] }: Plugin, origin: Origin): void {
  for (const item of [...passes, ...reports, ...families])
    if (origins.get(item) !== 'built in') origins.set(item, origin);
}

export const originOf = (item: object): Origin | undefined => origins.get(item);

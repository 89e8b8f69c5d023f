// Whether a plug-in's code can be trusted to the cache. This reads text, so it errs towards not caching.

import { isBuiltin } from 'node:module';
import type { PluginSources } from '../origin.ts';
import { sha256 } from './digest.ts';

/** Node's modules that only compute. */
const PURE = /^(node:)?(assert|buffer|crypto|events|path|string_decoder|url|util|zlib)(\/|$)/;
const IMPORT = /\b(?:from|import|require)\s*\(?\s*['"`]([^'"`\n]+)['"`]/g;

const IMPURE = new RegExp(
  [
    /\b(?:process|console|performance|global)\??\.\w+/,
    /(?<=[=(,]\s*)process(?=\s*(?:[;,)]|as\b|$))|\bprocess(?=\[)/,
    /\bglobalThis\b|\bimport\.meta\.env\b|\bnew Date\b|\bDate\b(?=\s*[.(;])|\bMath\.random\b/,
    /\b(?:random(?:Bytes|Fill|FillSync|Int|UUID)|getRandomValues|eval|new Function)(?=\()/,
    // A module whose name is computed may be any module.
    /\b(?:require|import)\((?!\s*(?:'[^'\n]*'|"[^"\n]*")\s*\))/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'm',
);

export type Code = { readonly digest: string } | { readonly uses: string; readonly file: string };

const judged = new WeakMap<PluginSources, { readonly count: number; readonly code: Code }>();

function judge({ entry, files }: PluginSources): Code {
  for (const [file, text] of files) {
    if (file.endsWith('.json')) continue;
    const modules = [...text.matchAll(IMPORT)].map(([, name]) => name);
    const uses =
      modules.find((name) => (isBuiltin(name) && !PURE.test(name)) || /\.(node|wasm)$/.test(name)) ??
      IMPURE.exec(text)?.[0];
    if (uses !== undefined) return { uses, file };
  }
  return { digest: sha256(JSON.stringify([entry, ...files])) };
}

/** A digest of the sources, or the first thing in them that reaches past a pass's context. */
export function codeOfPlugin(sources: PluginSources): Code {
  const count = sources.files.size;
  let known = judged.get(sources);
  // A running pass may load further modules.
  if (known?.count !== count) judged.set(sources, (known = { count, code: judge(sources) }));
  return known.code;
}

// A config's plug-ins and edits, and the checks that none of them is lost in silence.

import { WeftError } from '@weft/ir';
import type { PassCall, PassManager } from '@weft/pipeline';
import { parseEdit, passesIn } from '../extend/edit-forms.ts';
import { extensionsOf } from '../extend/index.ts';
import type { JsonPath } from './document.ts';
import type { ConfigReader } from './reader.ts';

/** Adds the plug-ins and the edits of a config to a run. */
export function extendWith(manager: PassManager, reader: ConfigReader): void {
  const extensions = extensionsOf(manager);
  const { config, document } = reader;
  const add = (value: unknown, ...where: JsonPath): unknown =>
    reader.at(where, () =>
      extensions.add(value, document.module, (inner) => document.locate([...where, ...inner])),
    );
  config.plugins.forEach((plugin, i) => {
    if (typeof plugin === 'string') reader.at(['plugins', i], () => extensions.load(plugin, document.folder));
    else add(plugin, 'plugins', i);
  });
  config.pipeline.forEach((edit, i) => {
    for (const pass of passesIn(edit)) add(pass, 'pipeline', i);
    extensions.edits.add([parseEdit(edit, document.locate(['pipeline', i]))]);
  });
}

/** `calls` are all that the flow plans. With `isStrict`, an edit of the config's own that changes nothing is an error. */
export function checkAllAreUsed(
  manager: PassManager,
  reader: ConfigReader,
  calls: readonly PassCall[],
  isStrict: boolean,
): void {
  const { edits, passes } = extensionsOf(manager);
  const run = new Set(calls.map(({ pass }) => pass));
  const idle = edits.takeIdle();
  for (const { places, owner, location } of idle) {
    const text = `This edit changes nothing, as the flow does not run '${places[0]}'. It runs ${[...run].join(', ')}.`;
    // A plug-in may serve flows of every kind.
    if (owner === undefined && isStrict) throw new WeftError('Config 1-3', text, location);
    manager.log.warning('Config 1-7', text, location);
  }
  for (const name of passes.keys()) {
    if (run.has(name) || idle.some(({ pass }) => pass === name)) continue;
    const text = `Pass '${name}' is loaded, but no step runs it. Give it a place under 'pipeline'.`;
    manager.log.warning('Config 1-7', text, reader.document.locate(['plugins']));
  }
}

import type { Family, Library, Part } from '@weft/device';
import type { Design } from '@weft/ir';
import { createContainer, createManager, type Message, type PassManager, type Plugin } from '@weft/pipeline';

export interface Harness {
  readonly manager: PassManager;
  /** Every message so far. */
  readonly messages: Message[];
  /** Runs the step of that name, or else the pass. The verifier checks each result, as in a real run. */
  run(design: Design, name: string, options?: Readonly<Record<string, unknown>>, seed?: number): Design;
}

export function createHarness(plugins: readonly Plugin[], cwd = process.cwd()): Harness {
  const messages: Message[] = [];
  const listener: Plugin = { observers: [{ message: (message) => void messages.push(message) }] };
  const manager = createManager(createContainer([...plugins, listener]));
  return {
    manager,
    messages,
    run: (design, name, options = {}, seed = 1) =>
      manager.steps.has(name)
        ? manager.runStep(design, name, options, { seed, cwd })
        : manager.runPass(design, { pass: name, options }, { seed, cwd }),
  };
}

/** A family of one part that has a cell library and nothing else, which is all that a netlist pass needs. */
export function familyOf(name: string, library: Library): Family {
  const part = new Proxy({ name, family: name, library, retarget: undefined } as Part, {
    get(target, key: keyof Part) {
      if (key in target || typeof key === 'symbol') return target[key];
      throw new Error(`Part '${name}' has only a library, and no '${key}'`);
    },
  });
  return { name, partNames: () => [name], findPart: (asked) => (asked === name ? part : undefined) };
}

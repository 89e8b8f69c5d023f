import { Kernel } from '@weft/kernel';
import { loadTimer, wireDelays } from '../src/index.ts';

/** The optimisers' timer, as the router's kernel holds it. */
export function timerOf(design, part) {
  const kernel = new Kernel(new URL('../../route/wasm/route.wasm', import.meta.url));
  const update = () => {
    const score = kernel.calls.scoreTiming();
    kernel.calls.findCriticality();
    return score;
  };
  return { ...loadTimer(kernel, design, part, wireDelays(design, part).slow), update };
}

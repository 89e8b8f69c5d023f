import { otherEdge, type Corner } from '@weft/device';
import type { Analysis } from './analysis.ts';
import { sourceEdge, type Clock } from './clocks/clock.ts';
import { pulseWidth } from './clocks/waveform.ts';
import { CORNERS, viewOf } from './delays.ts';

export interface PulseCheck {
  readonly kind: 'min_period' | 'max_period' | 'high_pulse' | 'low_pulse';
  readonly node: number;
  readonly clock: Clock;
  /** A period is the same at both corners. */
  readonly corner?: Corner;
  readonly required: number;
  readonly actual: number;
  readonly slack: number;
}

/** What each clock pin asks of each user's clock that reaches it, at the worst corner. */
export function pulseChecks({ graph, network, latencies }: Analysis): PulseCheck[] {
  const checks: PulseCheck[] = [];
  for (const { node, limits } of graph.periods) {
    for (const reach of network.at(node)) {
      const { clock } = reach;
      if (!clock.constrained) continue;
      const add = (
        kind: PulseCheck['kind'],
        required: number | undefined,
        exact: number,
        corner?: Corner,
      ): void => {
        if (required === undefined) return;
        const actual = Math.round(exact);
        checks.push({
          kind,
          node,
          clock,
          corner,
          required,
          actual,
          slack: kind === 'max_period' ? required - actual : actual - required,
        });
      };
      add('min_period', limits.period, clock.period / (clock.waveform.length / 2));
      add('max_period', limits.longest, clock.period);
      for (const [kind, required, own] of [
        ['high_pulse', limits.high, 'rise'],
        ['low_pulse', limits.low, 'fall'],
      ] as const) {
        if (required === undefined) continue;
        const first = sourceEdge(reach, own);
        const second = otherEdge(first);
        // The pulse starts late and ends early, but not along the way that both edges share.
        const [slow, fast] = CORNERS.map((corner) => {
          const [late, early] = [viewOf(corner, true), viewOf(corner, false)];
          const lag = latencies.at(reach, second, early) - latencies.at(reach, first, late);
          return pulseWidth(clock, first) + lag + latencies.pessimism(reach, first, reach, second, late);
        });
        add(kind, required, Math.min(slow, fast), slow <= fast ? 'slow' : 'fast');
      }
    }
  }
  return checks;
}

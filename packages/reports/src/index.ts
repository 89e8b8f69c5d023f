import type { Plugin } from '@weft/pipeline';
import { reportCarryChains } from './carry-chains.ts';
import { reportClockUtilization } from './clock-utilization.ts';
import { reportControlSets } from './control-sets.ts';
import { reportRouteStatus } from './route-status.ts';
import { reportTimingSummary } from './timing/timing-summary.ts';
import { reportTiming } from './timing/report-timing.ts';
import { reportTransformedPrimitives } from './transformed.ts';
import { reportUtilization } from './utilization.ts';

export const reportsPlugin: Plugin = {
  reports: [
    reportUtilization,
    reportRouteStatus,
    reportTiming,
    reportTimingSummary,
    reportCarryChains,
    reportClockUtilization,
    reportControlSets,
    reportTransformedPrimitives,
  ],
};

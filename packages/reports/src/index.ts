import type { Plugin } from '@weft/pipeline';
import { reportRouteStatus } from './route-status.ts';
import { reportTimingSummary } from './timing-summary.ts';
import { reportTiming } from './timing.ts';
import { reportUtilization } from './utilization.ts';

export const reportsPlugin: Plugin = {
  reports: [reportUtilization, reportRouteStatus, reportTiming, reportTimingSummary],
};

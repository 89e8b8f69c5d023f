import type { Report } from '@weft/pipeline';
import { checkTiming } from './check-timing.ts';
import { reportDatasheet } from './datasheet.ts';
import { reportPulseWidth } from './pulse-width.ts';
import { reportTiming } from './report-timing.ts';
import { reportConfigTiming } from './settings.ts';
import { reportTimingSummary } from './timing-summary.ts';

export { isCellArc, nodesOfPath, pathFacts, type PathFacts } from './path-facts.ts';
export { findPaths, pathGroups, queryOptions, THROUGH_KINDS } from './path-query.ts';

export const timingReports: readonly Report[] = [
  reportTiming,
  reportTimingSummary,
  checkTiming,
  reportConfigTiming,
  reportDatasheet,
  reportPulseWidth,
];

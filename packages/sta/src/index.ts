export { analyse, type Analysis, type Endpoint, type Mode, type Query, type Start } from './analysis.ts';
export type { Clock, ClockReach } from './clocks.ts';
export { estimateDelays } from './delays.ts';
export type { Domain } from './domains.ts';
export * from './paths.ts';
export * from './summary.ts';
export { Timer } from './timer.ts';

// The router's kernel. The host sets the globals by name, and calls the functions.

export * from '../../sta/assembly/index';
export * from './adopt';
export * from './graph';
export * from './nets';
export * from './plan';
export { firstSeen, jobs, routeRound, tally } from './round';
export { leastShare, stray } from './search';
export { pressure, seatCount, seats, sharedBits, toll } from './seat';

// The placer's kernel. The host sets the globals by name, and calls the functions.

export * from '../../sta/assembly/index';
export * from './anneal';
export { demand, rentRaise, rents, tenants, wireSupply } from './crowding';
export * from './global/descent';
export * from './global/field';
export { range, temperature } from './moves';
export * from './problem';
export * from './regions';
export * from './rules';
export { homes, inertia, linkPrice } from './trial';
export * from './weights';

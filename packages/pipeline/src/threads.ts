import { availableParallelism } from 'node:os';

/** As in Vivado. Few designs can keep more busy. */
export const DEFAULT_MAX_THREADS = 8;

/** More threads than cores would only wait for each other. */
export const threadsFor = (most = DEFAULT_MAX_THREADS): number => Math.min(availableParallelism(), most);

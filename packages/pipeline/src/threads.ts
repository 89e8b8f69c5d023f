import { availableParallelism } from 'node:os';

/** Few designs can keep more busy. */
const MOST_BY_DEFAULT = 8;

export const defaultThreads = (): number => Math.min(availableParallelism(), MOST_BY_DEFAULT);

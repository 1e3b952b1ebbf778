export { FairQueue } from './fair-queue.ts';
export { inParallel } from './in-parallel.ts';
export { Turns } from './turns.ts';

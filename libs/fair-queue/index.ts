export { FairQueue } from './fair-queue.ts';
export { Turns } from './turns.ts';

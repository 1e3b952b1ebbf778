export { FairQueue } from './fair-queue.ts';

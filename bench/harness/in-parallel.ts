export { inParallel } from '#fair-queue';

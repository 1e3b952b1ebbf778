export { Jobs, type EnqueueOptions, type JobsHost, type Schedule } from './jobs.ts';
export { jobQueue, type JobHandler, type JobQueue, type QueueOptions } from './queue.ts';

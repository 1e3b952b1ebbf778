export { Jobs, type EnqueueOptions, type JobsHost, type Schedule } from './jobs.ts';
export { jobQueue, type JobHandler, type JobQueue, type QueueOptions } from './queue.ts';
export { enqueueRun, type NewRun } from './runs/enqueue.ts';
export * from './runs/limits.ts';
export { ATTEMPTS_TABLE, jobTables, QUEUES_TABLE, RUNS_TABLE, SCHEDULES_TABLE } from './runs/tables.ts';
export { setSchedulesPaused } from './runs/queues.ts';

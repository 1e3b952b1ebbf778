export { Jobs, type Schedule } from './jobs.ts';
export { jobQueue, type JobHandler, type JobQueue } from './queue.ts';
export {
  claimRun,
  endAttempt,
  reclaimRuns,
  renewLease,
  type ClaimedRun,
  type Ending,
  type Lease,
} from './runs/attempts.ts';
export { nextFiring } from './runs/cron.ts';
export { enqueueRun } from './runs/enqueue.ts';
export * from './runs/limits.ts';
export { glanceAtJobs, readOutlook, tenantsWithDueRuns, type Outlook } from './runs/outlook.ts';
export * from './runs/run.ts';
export {
  changeRun,
  changeRuns,
  countRuns,
  findRun,
  listAttempts,
  listRuns,
  sweepRuns,
  type RunChange,
} from './runs/runs.ts';
export { readTimetable, setSchedulePaused, setSchedulesPaused, tendSchedules } from './runs/schedules.ts';
export { jobTables } from './runs/tables.ts';
export { reviseTimetable, type StoredSchedule } from './runs/timetable.ts';
export { findTriggered, recordTriggered } from './runs/triggers.ts';

export { addJobCommands } from './job.ts';
export { addScheduleCommands } from './schedule.ts';

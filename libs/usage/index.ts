export { MeterModule } from './meter.module.ts';
export { UsageMeter } from './meter.ts';
export {
  countPeriods,
  INTERVALS,
  readPeriods,
  sumUsage,
  type Period,
  type PeriodQuery,
  type Usage,
  type UsageFilter,
} from './periods.ts';
export { forgetUsage } from './retention.ts';
export {
  carryStorageForward,
  claimStorage,
  readStorage,
  recordMeasurement,
  reportFileBytes,
  requestMeasurement,
  type StorageClaim,
} from './storage.ts';

import type { Limit } from '#problem';

const GIB = 1024 ** 3;

export const BACKUPS: Limit = { name: 'backups', max: 1000, unit: 'kept backups', code: 'quota_exceeded' };
export const BACKUP_UPLOAD: Limit = {
  name: 'backupUpload',
  max: 100 * GIB,
  unit: 'bytes in an upload',
  code: 'too_large',
};
export const BACKUP_UNPACKED: Limit = {
  name: 'backupUnpacked',
  max: 1024 * GIB,
  unit: 'bytes in an upload once it is unpacked',
  code: 'too_large',
};
export const BACKUP_INTERVAL: Limit = { name: 'backupInterval', max: 24 * 366, unit: 'hours between backups' };
/** The other places among the workers' operations stay free for provisioning and deploys. */
export const SCHEDULED_AT_ONCE: Limit = { name: 'scheduledBackups', max: 4, unit: 'scheduled backups at once' };

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { BackupSchedule, Registry } from '#registry';
import { enforceQuota, requireFeature } from '#tiers';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { expiry, timestamp } from '../api/fields.ts';
import { Tiers } from '../tiers/tiers.ts';
import { BACKUP_INTERVAL, BACKUPS } from './limits.ts';

const PATH = '/tenants/:slug/backups/schedule';

const scheduleView = z.object({
  schedule: z
    .object({ everyHours: z.int(), keep: z.int(), keepDays: z.int().nullable(), nextAt: timestamp })
    .nullable(),
});

const getSchedule = endpoint({
  method: 'GET',
  path: PATH,
  summary: 'Show the schedule of backups, which is null if there is none',
  access: 'viewer',
  output: scheduleView,
});

// Retention deletes backups, so whoever sets it must be one who may.
const setSchedule = endpoint({
  method: 'PUT',
  path: PATH,
  summary: 'Back the tenant up at intervals, and keep the latest',
  access: 'owner',
  body: z.object({
    everyHours: z.int().min(1).max(BACKUP_INTERVAL.max).default(24),
    keep: z.int().min(1).max(BACKUPS.max).default(7),
    keepDays: z.int().min(1).max(36_500).nullable().default(null),
    /** At once, unless given. */
    nextAt: expiry.optional(),
  }),
  output: scheduleView,
});

const deleteSchedule = endpoint({
  method: 'DELETE',
  path: PATH,
  summary: 'Stop scheduled backups. Those that were taken stay',
  access: 'owner',
});

@Controller()
export class ScheduleController {
  constructor(
    private readonly registry: Registry,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(getSchedule)
  async get({ tenant }: Call<typeof getSchedule>): Promise<{ schedule: BackupSchedule | null }> {
    return { schedule: await this.registry.entities.findOneBy(BackupSchedule, { tenantId: tenant.id }) };
  }

  @Endpoint(setSchedule)
  async set({ tenant, body }: Call<typeof setSchedule>): Promise<{ schedule: BackupSchedule }> {
    const tier = await this.tiers.of(tenant);
    requireFeature(tier, 'backups');
    enforceQuota(tier, 'backups', body.keep, 'Keep fewer.');
    const schedule = { ...body, tenantId: tenant.id, nextAt: body.nextAt ?? new Date() };
    await this.registry.entities.upsert(BackupSchedule, schedule, ['tenantId']);
    return { schedule };
  }

  @Endpoint(deleteSchedule)
  async delete({ tenant }: Call<typeof deleteSchedule>): Promise<void> {
    await this.registry.entities.delete(BackupSchedule, { tenantId: tenant.id });
  }
}

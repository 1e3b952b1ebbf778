import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { readTimetable, reviseTimetable, setSchedulePaused, setSchedulesPaused, type StoredSchedule } from '#jobs';
import { Problem } from '#problem';
import type { Tenant } from '#registry';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { pageByName, pageQuery, type Page } from '../api/paging.ts';
import { Outboxes } from '../events/outboxes.ts';

const SCHEDULES = '/tenants/:slug/schedules';

const scheduleView = z.object({
  name: z.string(),
  cron: z.string(),
  timeZone: z.string(),
  paused: z.boolean(),
  nextAt: timestamp.nullable(),
  lastFiredAt: timestamp.nullable(),
  lastRunId: z.string().nullable(),
});
const allPaused = z.object({ paused: z.boolean() });

const LIST = endpoint({
  method: 'GET',
  path: SCHEDULES,
  summary: 'List schedules with their next firing, and say whether all are paused',
  access: 'viewer',
  query: pageQuery,
  output: allPaused.extend({
    items: z.array(scheduleView),
    nextCursor: z.string().nullable(),
    total: z.int().optional(),
  }),
});

const CHANGE_ALL = endpoint({
  method: 'PATCH',
  path: SCHEDULES,
  summary: 'Pause or resume all schedules, those of later deploys too',
  access: 'admin',
  body: allPaused,
  output: allPaused,
});

const ONE = { path: `${SCHEDULES}/:name`, params: z.object({ name: z.string() }), output: scheduleView } as const;

const SHOW = endpoint({ ...ONE, method: 'GET', summary: 'Show a schedule', access: 'viewer' });

const CHANGE = endpoint({
  ...ONE,
  method: 'PATCH',
  summary: 'Pause or resume a schedule',
  access: 'admin',
  body: z.object({ paused: z.boolean() }),
});

@Controller()
export class SchedulesController {
  constructor(
    private readonly outboxes: Outboxes,
    private readonly schemas: DeployedSchemas,
  ) {}

  @Endpoint(LIST)
  async list(call: Call<typeof LIST>): Promise<Page<StoredSchedule> & { paused: boolean }> {
    const { paused, schedules } = await this.read(call.tenant);
    return { ...pageByName(call, schedules), paused };
  }

  @Endpoint(CHANGE_ALL)
  async changeAll({ tenant, body }: Call<typeof CHANGE_ALL>): Promise<{ paused: boolean }> {
    await setSchedulesPaused(this.outboxes.of(tenant).database, tenant.id, body.paused);
    await this.outboxes.mark(tenant.id);
    return body;
  }

  @Endpoint(SHOW)
  show({ tenant, params }: Call<typeof SHOW>): Promise<StoredSchedule> {
    return this.find(tenant, params.name);
  }

  @Endpoint(CHANGE)
  async change({ tenant, params, body }: Call<typeof CHANGE>): Promise<StoredSchedule> {
    await setSchedulePaused(this.outboxes.of(tenant), await this.find(tenant, params.name), body.paused);
    await this.outboxes.mark(tenant.id);
    return this.find(tenant, params.name);
  }

  private async find(tenant: Tenant, name: string): Promise<StoredSchedule> {
    const found = (await this.read(tenant)).schedules.find((schedule) => schedule.name === name);
    if (!found) throw new Problem('not_found', `The deployed schema has no job ${name} with a schedule.`);
    return found;
  }

  /** As the relay will leave them, so that a deploy shows at once. */
  private async read(tenant: Tenant): Promise<{ paused: boolean; schedules: readonly StoredSchedule[] }> {
    const timetable = await readTimetable(this.outboxes.of(tenant).database, tenant.id);
    return { paused: timetable.isHeld, schedules: reviseTimetable(timetable, await this.schemas.of(tenant)).schedules };
  }
}

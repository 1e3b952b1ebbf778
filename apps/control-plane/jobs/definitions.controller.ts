import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { typeOf } from '#events';
import { countRuns, RUN_STATUSES } from '#jobs';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { pageByName, pageOf, pageQuery, type Page } from '../api/paging.ts';
import { Outboxes } from '../events/outboxes.ts';

const definitionView = z.object({
  name: z.string(),
  description: z.string().nullable(),
  parameters: z.array(z.string()),
  schedule: z.object({ cron: z.string(), timeZone: z.string() }).nullable(),
  events: z.array(z.object({ type: z.string(), where: z.string().nullable() })),
  attempts: z.int(),
  timeoutMs: z.int(),
  runs: z.record(z.string(), z.int()),
});

const LIST = endpoint({
  method: 'GET',
  path: '/tenants/:slug/job-definitions',
  summary: 'List the jobs that the schema declares, each with its number of runs in every status',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(definitionView),
});

@Controller()
export class DefinitionsController {
  constructor(
    private readonly outboxes: Outboxes,
    private readonly schemas: DeployedSchemas,
  ) {}

  @Endpoint(LIST)
  async list(call: Call<typeof LIST>): Promise<Page<z.output<typeof definitionView>>> {
    const { jobs } = await this.schemas.of(call.tenant);
    const counted = await countRuns(this.outboxes.of(call.tenant));
    const counts = new Map(counted.map(({ name, status, count }) => [`${name} ${status}`, count]));
    const definitions = [...jobs.values()].map(
      ({ name, doc, parameters, schedule, triggers, attempts, timeoutMs }) => ({
        name,
        description: doc ?? null,
        parameters: [...parameters.keys()],
        schedule: schedule ?? null,
        events: triggers.map((trigger) => ({ type: typeOf(trigger), where: trigger.where?.text ?? null })),
        attempts,
        timeoutMs,
        runs: Object.fromEntries(RUN_STATUSES.map((status) => [status, counts.get(`${name} ${status}`) ?? 0])),
      }),
    );
    return pageByName(call, definitions);
  }
}

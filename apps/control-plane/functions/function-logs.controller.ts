import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { countCalls, listCalls, type LoggedCall } from '#functions';
import { Host } from '#host';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { serial, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';

const callView = z.object({
  id: z.string(),
  at: timestamp,
  procedure: z.string(),
  requestId: z.string(),
  failed: z.boolean(),
  durationMs: z.int(),
  lines: z.array(z.object({ at: z.string(), level: z.enum(['debug', 'info', 'warn', 'error']), message: z.string() })),
});

const listLogs = endpoint({
  method: 'GET',
  path: '/tenants/:slug/function-logs',
  summary: 'List the calls of procedures that logged something or crashed, newest first',
  // Code may log any row.
  access: 'admin',
  query: pageQuery.extend({
    procedure: z.string().optional(),
    requestId: z.string().optional(),
    failed: z.stringbool({ error: 'must be true or false' }).optional(),
  }),
  output: pageOf(callView),
});

@Controller()
export class FunctionLogsController {
  constructor(private readonly host: Host) {}

  @Endpoint(listLogs)
  async list(call: Call<typeof listLogs>): Promise<Page<LoggedCall>> {
    const { registry } = this.host;
    const { tenant, query } = call;
    const before = readCursor(call, serial);
    const rows = await listCalls(registry, tenant.id, query, query.limit + 1, before);
    return toPage(call, rows, ({ id }) => id, query.count ? await countCalls(registry, tenant.id, query) : undefined);
  }
}

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  BROKEN_ANCHOR,
  countEntries,
  entryJson,
  EXPORT_FORMATS,
  exportEntries,
  FAULT_REASONS,
  readEntries,
  verifyLog,
  type Verification,
} from '#audit';
import { Problem } from '#problem';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { actor, instant, serial, timestamp } from '../api/fields.ts';
import { cursorAt, pageOf, pageQuery, pageText, readCursor } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { AuditChains } from './audit-chains.ts';

const filters = z
  .object({
    id: serial,
    model: z.string(),
    recordId: z.string(),
    action: z.string(),
    actor: z.string(),
    actorType: z.string(),
    requestId: z.string(),
    since: instant,
    until: instant,
  })
  .partial();

const listEntries = endpoint({
  method: 'GET',
  path: '/tenants/:slug/audit',
  summary: 'List audit entries, newest first',
  access: 'viewer',
  query: pageQuery.extend(filters.shape),
  output: pageOf(
    z.object({
      id: z.string(),
      at: timestamp,
      model: z.string(),
      recordId: z.string(),
      action: z.string(),
      actor,
      requestId: z.string().nullable(),
      address: z.string().nullable(),
      before: z.unknown(),
      after: z.unknown(),
    }),
  ),
});

const exportLog = endpoint({
  method: 'GET',
  path: '/tenants/:slug/audit/export',
  summary: 'Download audit entries, oldest first',
  access: 'viewer',
  query: filters.extend({ format: z.enum(['jsonl', 'csv']).default('jsonl') }),
  produces: Object.values(EXPORT_FORMATS).map(({ contentType }) => contentType),
});

const verify = endpoint({
  method: 'POST',
  path: '/tenants/:slug/audit/verify',
  summary: 'Check that no audit entry was altered, removed or inserted',
  access: 'viewer',
  changes: false,
  output: z.object({
    ok: z.boolean(),
    checked: z.int(),
    unsealed: z.int(),
    fault: z.object({ entryId: z.string().nullable(), reason: z.enum(FAULT_REASONS), message: z.string() }).nullable(),
  }),
});

@Controller()
export class AuditController {
  constructor(
    private readonly stores: TenantStores,
    private readonly chains: AuditChains,
  ) {}

  @Endpoint(listEntries)
  async list(call: Call<typeof listEntries>): Promise<Reply> {
    const { query } = call;
    const store = this.stores.rows(call.tenant);
    const filter = { ...query, beforeId: readCursor(call, serial) };
    const { entries, lastId } = await readEntries(store, filter, 'DESC', query.limit);
    return Reply.json(
      pageText({
        items: entries.map((entry) => ({ json: entryJson(entry) })),
        nextCursor: lastId === undefined ? null : cursorAt(call, lastId),
        total: query.count ? await countEntries(store, query) : undefined,
      }),
    );
  }

  @Endpoint(exportLog)
  async export({ tenant, query }: Call<typeof exportLog>): Promise<Reply> {
    const format = EXPORT_FORMATS[query.format];
    return Reply.stream(await exportEntries(this.stores.rows(tenant), query, format), format.contentType, {
      'content-disposition': `attachment; filename="${tenant.slug}-audit.${query.format}"`,
    });
  }

  @Endpoint(verify)
  verify({ tenant, signal }: Call<typeof verify>): Promise<Verification> {
    return this.chains.hold(tenant, async (chain) => {
      if (signal.aborted) throw new Problem('request_timeout', 'The caller left before the log was free to verify.');
      return chain ? verifyLog(chain) : BROKEN_ANCHOR;
    });
  }
}

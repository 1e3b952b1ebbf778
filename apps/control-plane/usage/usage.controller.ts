import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { countPeriods, readPeriods, type Period, type UsageFilter } from '#usage';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { instant } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page, type PagedCall } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { exportUsage, USAGE_FORMATS } from './usage-export.ts';
import { periodQuery, periodView } from './usage-fields.ts';

const listQuery = pageQuery.extend(periodQuery.shape);
const ofTenant = { tenant: z.string().optional() };

const position = z.tuple([z.guid(), instant]);
const cursorKey = z.string().refine((key) => position.safeParse(key.split(' ')).success);

const listOwn = endpoint({
  method: 'GET',
  path: '/tenants/:slug/usage',
  summary: "List a tenant's usage by the hour, day or month, newest first",
  access: 'viewer',
  anyStatus: true,
  query: listQuery,
  output: pageOf(periodView),
});

const listAll = endpoint({
  method: 'GET',
  path: '/usage',
  summary: 'List the usage of all tenants, also of those that are gone',
  access: 'operator',
  query: listQuery.extend(ofTenant),
  output: pageOf(periodView),
});

const exportAll = endpoint({
  method: 'GET',
  path: '/usage/export',
  summary: 'Download usage for billing, by tenant and oldest first',
  access: 'operator',
  query: periodQuery.extend({ ...ofTenant, format: z.enum(['jsonl', 'csv']).default('jsonl') }),
  produces: Object.values(USAGE_FORMATS).map(({ contentType }) => contentType),
});

@Controller()
export class UsageController {
  constructor(private readonly host: Host) {}

  @Endpoint(listOwn)
  listOwn(call: Call<typeof listOwn>): Promise<Page<Period>> {
    return this.page(call, { tenantId: call.tenant.id });
  }

  @Endpoint(listAll)
  listAll(call: Call<typeof listAll>): Promise<Page<Period>> {
    return this.page(call, { slug: call.query.tenant });
  }

  @Endpoint(exportAll)
  export({ query }: Call<typeof exportAll>): Reply {
    const format = USAGE_FORMATS[query.format];
    return Reply.stream(exportUsage(this.host.registry, { ...query, slug: query.tenant }, format), format.contentType, {
      'content-disposition': `attachment; filename="usage.${query.format}"`,
    });
  }

  private async page(call: PagedCall & { query: z.output<typeof listQuery> }, of: UsageFilter): Promise<Page<Period>> {
    const { registry } = this.host;
    const query = { ...call.query, ...of };
    const [tenantId, start] = readCursor(call, cursorKey)?.split(' ') ?? [];
    const after = tenantId && start ? { tenantId, start } : undefined;
    const periods = await readPeriods(registry, { ...query, order: 'DESC', after, limit: query.limit + 1 });
    const total = query.count ? await countPeriods(registry, query) : undefined;
    return toPage(call, periods, (period) => `${period.tenantId} ${period.start}`, total);
  }
}

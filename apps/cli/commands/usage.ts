import { Option, type Command } from 'commander';
import type { Period, Usage } from '#usage';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { columns, print, properties } from '../terminal/output.ts';
import { download, downloading, type DownloadOptions } from './download.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, tenantFilter, type TenantOptions } from './options.ts';
import { describeAmount, withheldBy, type Tier } from './tier.ts';

type Filters = Partial<Record<'since' | 'until' | 'interval' | 'tenant', string>>;

interface Summary {
  readonly tier: Tier;
  readonly used: Readonly<Record<string, number>>;
  readonly since: string;
  readonly total: Usage;
}

export function addUsageCommands(program: Command): void {
  const usage = program.command('usage').description('see what tenants use');

  ranged(tenantCommand(usage, 'show'))
    .description("show a tenant's use against its tier, and its totals for this month")
    .action(show);
  paged(periodic(usage.command('list').addOption(tenantFilter())))
    .description('list usage, newest first; that of all tenants is for the operator')
    .action(list);
  // A tenant from the environment would quietly leave all others out of the bill.
  downloading(periodic(usage.command('export').option('-t, --tenant <slug>', 'only that of this tenant')))
    .description('download usage for billing (operator only)')
    .addOption(new Option('--format <format>', 'the format').choices(['jsonl', 'csv']).default('jsonl'))
    .action((options: DownloadOptions & Filters & { format: string }) => {
      const { since, until, interval, tenant, format } = options;
      return download(options, '/usage/export', { since, until, interval, tenant, format });
    });
}

function ranged(command: Command): Command {
  return command
    .option('--since <time>', 'from this day or time on, such as 2030-01-01')
    .option('--until <time>', 'up to this day or time, and without it');
}

function periodic(command: Command): Command {
  const interval = new Option('--interval <interval>', 'what one line covers').choices(['hour', 'day', 'month']);
  return ranged(command).addOption(interval.default('hour'));
}

async function show(options: TenantOptions & Filters): Promise<void> {
  const { body, text } = await connect().call<Summary>('GET', tenantPath(options.tenant, 'usage', 'summary'), {
    query: { since: options.since, until: options.until },
  });
  const { tier, used, since } = body;
  const { requests, errors, refused, jobs, latencyMs } = body.total;
  const latency = requests > 0 ? `p50 ${latencyMs.p50} ms, p95 ${latencyMs.p95} ms, p99 ${latencyMs.p99} ms` : null;
  const head = properties({
    tier: tier.name,
    without: withheldBy(tier),
    since,
    requests,
    errors,
    refused,
    latency,
    jobs,
  });
  const limits = Object.entries(tier.limits).map(([limit, max]) => [
    limit,
    used[limit] === undefined ? null : describeAmount(limit, used[limit]),
    describeAmount(limit, max),
  ]);
  print(options, text, `${head}\n\n${columns([['LIMIT', 'USED', 'MAX'], ...limits])}`);
}

function list(options: ListOptions & Filters): Promise<void> {
  const { tenant, since, until, interval } = options;
  return printList<Period>(options, {
    path: tenant ? tenantPath(tenant, 'usage') : '/usage',
    filters: { since, until, interval },
    columns: {
      ...(!tenant && { TENANT: (period: Period) => period.slug ?? period.tenantId }),
      START: (period) => period.start,
      REQUESTS: (period) => period.requests,
      ERRORS: (period) => period.errors,
      REFUSED: (period) => period.refused,
      'P95 MS': (period) => period.latencyMs.p95,
      JOBS: (period) => period.jobs,
      ROWS: (period) => describeAmount('storageBytes', period.storageBytes),
      FILES: (period) => describeAmount('fileBytes', period.fileBytes),
    },
    whenEmpty: 'No usage.',
  });
}

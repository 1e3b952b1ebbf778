import { Download, ReceiptText } from 'lucide-react';
import type { ReactNode } from 'react';
import { control, useAction, useControlList } from '../../api/index.ts';
import {
  Button,
  download,
  Empty,
  Field,
  formatBytes,
  formatDuration,
  formatNumber,
  Input,
  Page,
  PagedTable,
  PageHeader,
  PlainSelect,
  Row,
  SearchInput,
  Stack,
  useParam,
} from '../../kit/index.ts';

interface Period {
  readonly tenantId: string;
  readonly slug: string | null;
  readonly tier: string | null;
  readonly start: string;
  readonly requests: number;
  readonly errors: number;
  readonly refused: number;
  readonly latencyMs: { readonly p95: number | null };
  readonly jobs: number;
  readonly storageBytes: number;
  readonly fileBytes: number;
}

/** How much of a period's start names it. */
const START_LENGTHS = new Map([
  ['month', 7],
  ['day', 10],
  ['hour', 16],
]);

export function UsagePage(): ReactNode {
  const [interval, chooseInterval] = useParam('interval', 'month');
  const [since, setSince] = useParam('since');
  const [until, setUntil] = useParam('until');
  const [tenant, setTenant] = useParam('tenant');
  const query = { interval, since, until, tenant: tenant.trim() };
  const list = useControlList<Period>('/usage', query);
  const save = useAction(async (format: 'csv' | 'jsonl') => {
    const response = await control.fetch('GET', '/usage/export', { query: { ...query, format } });
    download(await response.blob(), `usage.${format}`);
  });
  const button = (format: 'csv' | 'jsonl', label: string): ReactNode => (
    <Button
      icon={Download}
      variant={format === 'csv' ? 'primary' : 'secondary'}
      loading={save.isPending && save.variables === format}
      onClick={() => save.mutate(format)}
    >
      {label}
    </Button>
  );
  return (
    <Page width="wide">
      <PageHeader
        title="Usage"
        description="What each tenant used, in UTC. An export has every period that matches, with all its figures."
        actions={
          <>
            {button('jsonl', 'Export JSON Lines')}
            {button('csv', 'Export CSV')}
          </>
        }
      />
      <Stack gap={3}>
        <Row gap={3} align="end" wrap>
          <Field label="By the">
            <PlainSelect options={[...START_LENGTHS.keys()]} value={interval} onChange={chooseInterval} />
          </Field>
          <Field label="From">
            <Input type="date" value={since} onChange={(event) => setSince(event.target.value)} />
          </Field>
          <Field label="Before">
            <Input type="date" value={until} onChange={(event) => setUntil(event.target.value)} />
          </Field>
          <SearchInput label="A tenant's whole slug" value={tenant} onChange={setTenant} />
        </Row>
        <PagedTable
          list={list}
          label="Usage"
          rowKey={({ tenantId, start }) => `${tenantId} ${start}`}
          columns={[
            { header: 'Tenant', cell: ({ slug, tenantId }) => slug ?? tenantId },
            { header: 'Period', cell: ({ start }) => start.slice(0, START_LENGTHS.get(interval)).replace('T', ' ') },
            { header: 'Tier', secondary: true, cell: ({ tier }) => tier ?? '—' },
            { header: 'Requests', align: 'end', cell: ({ requests }) => formatNumber(requests) },
            { header: 'Errors', secondary: true, align: 'end', cell: ({ errors }) => formatNumber(errors) },
            { header: 'Refused', secondary: true, align: 'end', cell: ({ refused }) => formatNumber(refused) },
            {
              header: 'p95',
              secondary: true,
              align: 'end',
              cell: ({ latencyMs: { p95 } }) => (p95 === null ? '—' : formatDuration(p95)),
            },
            { header: 'Jobs', secondary: true, align: 'end', cell: ({ jobs }) => formatNumber(jobs) },
            { header: 'Storage', secondary: true, align: 'end', cell: ({ storageBytes }) => formatBytes(storageBytes) },
            { header: 'Files', secondary: true, align: 'end', cell: ({ fileBytes }) => formatBytes(fileBytes) },
          ]}
          empty={
            <Empty icon={ReceiptText} title="No usage matches">
              An hour in which a tenant did nothing is left out.
            </Empty>
          }
        />
      </Stack>
    </Page>
  );
}

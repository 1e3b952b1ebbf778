import { Building2, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { path, useControlList, type Tenant } from '../../api/index.ts';
import {
  Button,
  Empty,
  LinkButton,
  Page,
  PagedTable,
  PageHeader,
  PlainSelect,
  plural,
  SearchInput,
  Spacer,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useSetParams,
} from '../../kit/index.ts';
import { NameSelect } from '../name-select.tsx';

const FILTERS = ['search', 'status', 'mode', 'tier', 'cluster', 'fleet'] as const;
const STATUSES: readonly Tenant['status'][] = ['active', 'suspended', 'provisioning', 'deleting', 'failed'];

export function TenantsPage(): ReactNode {
  const [params] = useSearchParams();
  const setParams = useSetParams();
  const filters = Object.fromEntries(FILTERS.map((name) => [name, params.get(name)]));
  const isFiltered = Object.values(filters).some(Boolean);
  const list = useControlList<Tenant>('/tenants', { ...filters, count: true });
  const bind = (name: (typeof FILTERS)[number]): { value: string; onChange: (value: string) => void } => ({
    value: params.get(name) ?? '',
    onChange: (value) => setParams({ [name]: value }),
  });
  const clear = (
    <Button onClick={() => setParams(Object.fromEntries(FILTERS.map((name) => [name, null])))}>Clear filters</Button>
  );
  return (
    <Page width="wide">
      <PageHeader
        title="All tenants"
        description="Every tenant of this installation, whoever owns it."
        actions={
          <LinkButton variant="primary" icon={Plus} to="/new">
            Create tenant
          </LinkButton>
        }
      />
      <Stack gap={3}>
        <Toolbar>
          <SearchInput label="Search by slug or name" {...bind('search')} />
          <PlainSelect label="Status" none="Any status" options={STATUSES} {...bind('status')} />
          <PlainSelect label="Mode" none="Any mode" options={['schema', 'database']} {...bind('mode')} />
          <NameSelect label="Tier" none="Any tier" of="/tiers" {...bind('tier')} />
          <NameSelect label="Cluster" none="Any cluster" of="/clusters" {...bind('cluster')} />
          <NameSelect label="Fleet" none="Any fleet" of="/fleets" {...bind('fleet')} />
          <Spacer />
          <output>{list.total !== undefined && <Text tone="muted">{plural(list.total, 'tenant')}</Text>}</output>
        </Toolbar>
        <PagedTable
          list={list}
          label="Tenants"
          rowKey={({ id }) => id}
          to={({ slug }) => path`/operator/tenants/${slug}`}
          columns={[
            { header: 'Slug', cell: ({ slug }) => slug },
            { header: 'Name', secondary: true, cell: ({ name }) => name },
            { header: 'Status', cell: ({ status }) => <Status value={status} /> },
            { header: 'Tier', cell: ({ tier }) => tier },
            { header: 'Mode', secondary: true, cell: ({ mode }) => mode },
            { header: 'Cluster', secondary: true, cell: ({ cluster }) => cluster },
            { header: 'Fleet', secondary: true, cell: ({ fleet }) => fleet ?? '—' },
            { header: 'Created', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
          ]}
          empty={
            <Empty
              icon={Building2}
              title={isFiltered ? 'No tenant matches' : 'No tenants yet'}
              action={isFiltered && clear}
            />
          }
        />
      </Stack>
    </Page>
  );
}

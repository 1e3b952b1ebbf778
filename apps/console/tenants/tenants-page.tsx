import { Boxes, Plus, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { tenantHref, useControlList, useSession, type Tenant } from '../api/index.ts';
import {
  capitalised,
  Empty,
  LinkButton,
  Page,
  PagedTable,
  PageHeader,
  SearchInput,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useParam,
  type Column,
} from '../kit/index.ts';

const COLUMNS: readonly Column<Tenant>[] = [
  {
    header: 'Tenant',
    cell: ({ name, slug }) => (
      <Stack gap={0} style={{ paddingBlock: 4 }}>
        <Text truncate>{name}</Text>
        <Text mono size="xs" tone="muted">
          {slug}
        </Text>
      </Stack>
    ),
  },
  { header: 'Status', cell: ({ status }) => <Status value={status} /> },
  {
    header: 'Schema',
    secondary: true,
    cell: ({ version }) => (version > 0 ? `Version ${version}` : <Text tone="muted">None yet</Text>),
  },
  { header: 'Mode', secondary: true, cell: ({ mode }) => capitalised(mode) },
  { header: 'Your role', secondary: true, cell: ({ role }) => capitalised(role) },
  { header: 'Created', secondary: true, align: 'end', cell: ({ createdAt }) => <Time value={createdAt} /> },
];

export function TenantsPage(): ReactNode {
  const { operator } = useSession();
  const [search, setSearch] = useParam('search');
  const list = useControlList<Tenant>(
    '/tenants',
    { search, count: true },
    { refetchInterval: (tenants) => tenants?.some(({ status }) => status === 'provisioning') === true && 2000 },
  );
  const none = !search && list.total === 0;
  const create = (
    <LinkButton to="/new" variant="primary" icon={Plus}>
      New tenant
    </LinkButton>
  );
  const empty = search ? (
    <Empty icon={SearchX} title="No tenant matches">
      No name or slug contains “{search}”.
    </Empty>
  ) : (
    <Empty icon={Boxes} title="No tenants yet" action={create}>
      Start from a template or from your Prisma schema, and have a live API in seconds.
    </Empty>
  );
  return (
    <Page>
      <PageHeader
        title="Tenants"
        description={`Each has its own schema, data, users and API.${operator ? ' As an operator, you see them all.' : ''}`}
        actions={!none && create}
      />
      <Stack gap={3}>
        {!none && (
          <Toolbar>
            <SearchInput label="Search tenants" value={search} onChange={setSearch} />
          </Toolbar>
        )}
        <PagedTable
          label="Tenants"
          list={list}
          columns={COLUMNS}
          rowKey={({ id }) => id}
          to={({ slug }) => tenantHref(slug)}
          empty={empty}
        />
      </Stack>
    </Page>
  );
}

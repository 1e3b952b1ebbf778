import { Building2, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { control, path, useControlList, type Tenant } from '../../api/index.ts';
import {
  Badge,
  Button,
  Confirm,
  Empty,
  Menu,
  MenuItem,
  PagedTable,
  SearchInput,
  Spacer,
  Stack,
  Status,
  Toolbar,
  useParam,
} from '../../kit/index.ts';
import type { Fleet } from './fleet.ts';
import { JoinDialog, NewMemberDialog } from './member-dialogs.tsx';

export function Members({ fleet }: { readonly fleet: Fleet }): ReactNode {
  const [search, setSearch] = useParam('search');
  const list = useControlList<Tenant>('/tenants', { fleet: fleet.name, search, count: true });
  const [dialog, setDialog] = useState<'new' | 'join' | Tenant>();
  const close = (): void => setDialog(undefined);
  const versionOf = ({ fleetVersion }: Tenant): ReactNode => {
    if (!fleetVersion) return '—';
    return fleetVersion < fleet.version ? (
      <Badge tone="warning">Behind, on version {fleetVersion}</Badge>
    ) : (
      `Version ${fleetVersion}`
    );
  };
  return (
    <Stack gap={3}>
      <Toolbar>
        <SearchInput label="Search members" value={search} onChange={setSearch} />
        <Spacer />
        <Button onClick={() => setDialog('join')}>Add a tenant</Button>
        <Button icon={Plus} onClick={() => setDialog('new')}>
          Create a member
        </Button>
      </Toolbar>
      <PagedTable
        list={list}
        label="Members"
        rowKey={({ id }) => id}
        to={({ slug }) => path`/t/${slug}`}
        columns={[
          { header: 'Slug', cell: ({ slug }) => slug },
          { header: 'Name', secondary: true, cell: ({ name }) => name },
          { header: 'Status', secondary: true, cell: ({ status }) => <Status value={status} /> },
          { header: 'Mode', secondary: true, cell: ({ mode }) => mode },
          { header: 'Schema', cell: versionOf },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (tenant) => (
              <Menu label={`Actions for ${tenant.slug}`}>
                <MenuItem onSelect={() => setDialog(tenant)}>Take out of the fleet…</MenuItem>
              </Menu>
            ),
          },
        ]}
        empty={<Empty icon={Building2} title={search ? 'No member matches' : 'No members yet'} />}
      />
      {dialog === 'new' && <NewMemberDialog fleet={fleet} onClose={close} />}
      {dialog === 'join' && <JoinDialog fleet={fleet} onClose={close} />}
      {typeof dialog === 'object' && (
        <Confirm
          title={`Take ${dialog.slug} out of ${fleet.name}?`}
          confirm="Take it out"
          success={`${dialog.slug} has left the fleet`}
          onClose={close}
          action={() => control.patch(path`/tenants/${dialog.slug}`, { fleet: null })}
        >
          It keeps its schema and its data, and rollouts no longer reach it.
        </Confirm>
      )}
    </Stack>
  );
}

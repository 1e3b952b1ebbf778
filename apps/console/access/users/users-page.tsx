import { Plus, Users } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  Empty,
  Page,
  PagedTable,
  PageHeader,
  PlainSelect,
  plural,
  SearchInput,
  Spacer,
  Text,
  Time,
  Toolbar,
  useParam,
} from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import { useRoles } from '../lookups.ts';
import type { User } from '../views.ts';
import { UserDialog } from './user-dialog.tsx';
import { UserStatus } from './user-status.tsx';

export function UsersPage(): ReactNode {
  const { base, href, canWrite } = useTenant();
  const [search, setSearch] = useParam('search');
  const [role, setRole] = useParam('role');
  const [isCreating, setCreating] = useState(false);
  const users = useControlList<User>(`${base}/users`, { search: search.trim(), role, limit: 50, count: true });
  const roles = useRoles().data?.items.map(({ name }) => name) ?? [];
  return (
    <Page>
      <PageHeader
        title="Users"
        description="The people who sign in to your API. Policies decide what each of them may do."
        actions={
          canWrite && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              Create user
            </Button>
          )
        }
      />
      <Toolbar>
        <SearchInput label="Search users" placeholder="Address or id" value={search} onChange={setSearch} />
        <PlainSelect label="Role" none="Any role" options={roles} value={role} onChange={setRole} />
        <Spacer />
        {users.total !== undefined && <Text tone="muted">{plural(users.total, 'user')}</Text>}
      </Toolbar>
      <PagedTable
        label="Users"
        list={users}
        rowKey={({ id }) => id}
        to={({ id }) => href(path`access/users/${id}`)}
        columns={[
          { header: 'Address', cell: ({ email, id }) => email ?? id },
          { header: 'Roles', cell: (user) => <Badges names={user.roles} most={4} /> },
          { header: 'Status', cell: (user) => <UserStatus user={user} /> },
          {
            header: 'Last sign-in',
            cell: ({ lastLoginAt }) => <Time value={lastLoginAt} fallback="Never" />,
            secondary: true,
          },
          { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, secondary: true },
        ]}
        empty={
          search || role ? (
            <Empty title="No user matches">Search for part of an address, or for a whole id.</Empty>
          ) : (
            <Empty icon={Users} title="No users yet">
              People appear here when they register with your API, or when an admin creates them.
            </Empty>
          )
        }
      />
      {isCreating && <UserDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

import { Plus, ShieldCheck, Trash2, Users } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useTenant } from '../../api/index.ts';
import {
  Badge,
  Button,
  Confirm,
  Empty,
  Loaded,
  Menu,
  MenuItem,
  Page,
  PageHeader,
  Spacer,
  Stack,
  Table,
  Tabs,
  Text,
  Toolbar,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import { useRoles } from '../lookups.ts';
import type { UserRole } from '../views.ts';
import { Grants } from './grants.tsx';
import { RoleEditor, RoleSheet } from './role-sheet.tsx';

export function RolesPage(): ReactNode {
  return (
    <Page>
      <PageHeader
        title="Roles"
        description="A role is a named set of permissions for users. A grant gives one on a single record."
      />
      <Tabs
        label="Roles and grants"
        tabs={[
          { value: 'roles', label: 'Roles', content: <Roles /> },
          { value: 'grants', label: 'Grants', content: <Grants /> },
        ]}
      />
    </Page>
  );
}

function Roles(): ReactNode {
  const { admin, href, canWrite } = useTenant();
  const query = useRoles();
  const paramHref = useParamHref();
  const [openName, setOpenName] = useParam('open');
  const [isCreating, setCreating] = useState(false);
  const [deleting, setDeleting] = useState<UserRole>();
  const roles = query.data?.items ?? [];
  const open = roles.find(({ name }) => name === openName);
  const Opened = canWrite && open?.source === 'api' ? RoleEditor : RoleSheet;
  return (
    <Stack gap={4}>
      {canWrite && (
        <Toolbar>
          <Text tone="muted">
            Roles from the schema change with a deploy. Those that you create here change at once.
          </Text>
          <Spacer />
          <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
            Create role
          </Button>
        </Toolbar>
      )}
      <Loaded query={query}>
        {() => (
          <Table
            label="Roles"
            rows={roles}
            rowKey={({ name }) => name}
            to={({ name }) => paramHref({ open: name })}
            columns={[
              { header: 'Role', cell: ({ name }) => name },
              {
                header: 'Description',
                cell: ({ description }) => <Text tone="muted">{description}</Text>,
                secondary: true,
              },
              { header: 'Inherits', cell: ({ inherits }) => <Badges names={inherits} most={3} />, secondary: true },
              { header: 'Permissions', cell: ({ permissions }) => <Badges names={permissions} mono most={4} /> },
              {
                header: 'Source',
                cell: ({ source }) =>
                  source === 'schema' ? <Badge tone="accent">Schema</Badge> : <Badge>Custom</Badge>,
                secondary: true,
              },
              {
                header: 'Actions',
                hideHeader: true,
                align: 'end',
                cell: (role) => (
                  <Menu label={`Actions for ${role.name}`}>
                    <MenuItem icon={Users} to={href(path`access/users?role=${role.name}`)}>
                      Show its users
                    </MenuItem>
                    {canWrite && role.source === 'api' && (
                      <MenuItem icon={Trash2} danger onSelect={() => setDeleting(role)}>
                        Delete
                      </MenuItem>
                    )}
                  </Menu>
                ),
              },
            ]}
            empty={
              <Empty icon={ShieldCheck} title="No roles yet">
                Declare them in the schema, or create them here.
              </Empty>
            }
          />
        )}
      </Loaded>
      {isCreating && <RoleEditor roles={roles} onClose={() => setCreating(false)} />}
      {open && <Opened key={open.name} role={open} roles={roles} onClose={() => setOpenName('')} />}
      {deleting && (
        <Confirm
          onClose={() => setDeleting(undefined)}
          title={`Delete the role ${deleting.name}?`}
          confirm="Delete role"
          danger
          success="Role deleted"
          action={() => admin.delete(path`/roles/${deleting.name}`)}
        >
          It can be deleted only when no user, active grant or other role has it.
        </Confirm>
      )}
    </Stack>
  );
}

import { useState, type ReactNode } from 'react';
import { mergePatch, path, useTenant } from '../../api/index.ts';
import {
  Alert,
  Details,
  Field,
  FormDialog,
  Input,
  Sheet,
  Stack,
  TagInput,
  Text,
  TextLink,
  useForm,
} from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import { RolesField } from '../roles-field.tsx';
import type { UserRole } from '../views.ts';
import { PermissionMatrix } from './permission-matrix.tsx';
import { inheritedPermissions } from './permissions.ts';

interface Props {
  readonly roles: readonly UserRole[];
  readonly onClose: () => void;
}

const WHERE_THEY_COUNT = 'A permission counts in a model with @@permissions, and in a rule that asks hasPerm.';

export function RoleSheet({ role, roles, onClose }: Props & { readonly role: UserRole }): ReactNode {
  const { href } = useTenant();
  return (
    <Sheet onClose={onClose} title={role.name} description={role.description ?? undefined} size="lg">
      <Stack gap={4}>
        {role.source === 'schema' && (
          <Alert>
            The <TextLink to={href('schema')}>schema</TextLink> declares this role, so only a deploy changes it.
          </Alert>
        )}
        <Details
          items={[
            ['Inherits', <Badges key="inherits" names={role.inherits} />],
            ['Its own permissions', <Badges key="own" names={role.permissions} mono />],
          ]}
        />
        <PermissionMatrix permissions={role.permissions} inherited={inheritedPermissions(roles, role.inherits)} />
        <Text tone="muted" size="sm">
          {WHERE_THEY_COUNT}
        </Text>
      </Stack>
    </Sheet>
  );
}

/** Without `role` it creates one. */
export function RoleEditor({ role, roles, onClose }: Props & { readonly role?: UserRole }): ReactNode {
  const { admin } = useTenant();
  const [name, setName] = useState('');
  const [description, setDescription] = useState(role?.description ?? '');
  const [inherits, setInherits] = useState(role?.inherits ?? []);
  const [permissions, setPermissions] = useState(role?.permissions ?? []);
  const fields = { description: description.trim() || null, inherits, permissions };
  const [opened] = useState(fields);
  const form = useForm(
    () =>
      role
        ? admin.patch(path`/roles/${role.name}`, mergePatch(opened, fields))
        : admin.post('/roles', { name, ...fields }),
    {
      success: role ? 'Role saved' : 'Role created',
    },
  );
  return (
    <FormDialog
      sheet
      size="lg"
      form={form}
      onClose={onClose}
      title={role?.name ?? 'Create a role'}
      submit={role ? 'Save' : 'Create role'}
    >
      {!role && (
        <Field label="Name" name="name" hint="As policies write it in hasRole. It cannot be changed.">
          <Input required value={name} onChange={({ target }) => setName(target.value)} />
        </Field>
      )}
      <Field label="Description" name="description" optional>
        <Input value={description} onChange={({ target }) => setDescription(target.value)} />
      </Field>
      <RolesField label="Inherits" name="inherits" except={role?.name} value={inherits} onChange={setInherits} />
      <Field
        label="Permissions"
        name="permissions"
        hint={`Such as post.read, post.*, *.read or *. ${WHERE_THEY_COUNT}`}
        optional
      >
        <TagInput value={permissions} onChange={setPermissions} placeholder="Tick below, or type a pattern" />
      </Field>
      <PermissionMatrix
        permissions={permissions}
        inherited={inheritedPermissions(roles, inherits)}
        onChange={setPermissions}
      />
    </FormDialog>
  );
}

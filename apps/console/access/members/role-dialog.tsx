import { useState, type ReactNode } from 'react';
import { path, useInstall, useSession, useTenant, type Role } from '../../api/index.ts';
import { Alert, ChoiceCards, Field, FormDialog, Input, useForm } from '../../kit/index.ts';
import type { Member } from '../views.ts';

/** From the least to the most. */
export const MEMBER_ROLES = {
  viewer: { label: 'Viewer', description: 'Reads everything, the data and the audit log too. Changes nothing.' },
  admin: { label: 'Admin', description: 'Also deploys, edits data and settings, and manages viewers and admins.' },
  owner: { label: 'Owner', description: 'Also manages owners, restores backups, and can delete the tenant.' },
} as const;

const ONE_COLUMN = 400;

export function InviteDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const install = useInstall();
  const [email, setEmail] = useState('');
  const [role, setRole] = useState<Role>('viewer');
  const form = useForm(() => admin.post('/members', { email, role }), { success: 'Invitation sent' });
  return (
    <FormDialog form={form} onClose={onClose} title="Invite a member" submit="Send invitation">
      <Field
        label="E-mail address"
        name="email"
        hint="The invitation works once, for 7 days, for an account with this address."
      >
        <Input
          type="email"
          required
          autoComplete="off"
          value={email}
          onChange={({ target }) => setEmail(target.value)}
        />
      </Field>
      <RoleChoice value={role} onChange={setRole} />
      {install.data?.mail === 'folder' && (
        <Alert tone="warning">
          This installation has no mail server. The invitation will be a file in its data folder, under mail/.
        </Alert>
      )}
    </FormDialog>
  );
}

export function RoleDialog({ member, onClose }: { readonly member: Member; readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [role, setRole] = useState(member.role);
  const isSelf = useSession().account?.id === member.id;
  const ranks = Object.keys(MEMBER_ROLES);
  const form = useForm(() => admin.patch(path`/members/${member.id}`, { role }), { success: 'Role changed' });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Change the role"
      description={member.email ?? member.id}
      submit="Change role"
    >
      <RoleChoice value={role} onChange={setRole} />
      {isSelf && ranks.indexOf(role) < ranks.indexOf(member.role) && (
        <Alert tone="warning">This is your own role. Only someone else can give it back to you.</Alert>
      )}
    </FormDialog>
  );
}

function RoleChoice({ value, onChange }: { readonly value: Role; readonly onChange: (role: Role) => void }): ReactNode {
  const offered: Role[] = useTenant().isOwner ? ['viewer', 'admin', 'owner'] : ['viewer', 'admin'];
  const options = offered.map((role) => ({
    value: role,
    label: MEMBER_ROLES[role].label,
    description: MEMBER_ROLES[role].description,
  }));
  return <ChoiceCards label="Role" value={value} onChange={onChange} options={options} min={ONE_COLUMN} />;
}

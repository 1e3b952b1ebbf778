import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { mergePatch, path, stringifyJson, useTenant } from '../../api/index.ts';
import { Field, FormDialog, Input, useForm } from '../../kit/index.ts';
import { requireObject } from '../json-object.ts';
import { useOutline } from '../lookups.ts';
import { MemberFields } from '../member-fields.tsx';
import { RolesField } from '../roles-field.tsx';
import type { User } from '../views.ts';

/** Without `user` it creates one. */
export function UserDialog({ user, onClose }: { readonly user?: User; readonly onClose: () => void }): ReactNode {
  const { admin, href } = useTenant();
  const navigate = useNavigate();
  const outline = useOutline();
  const [email, setEmail] = useState(user?.email ?? '');
  const [password, setPassword] = useState('');
  const [roles, setRoles] = useState(user?.roles ?? []);
  const [claims, setClaims] = useState(user ? stringifyJson(user.claims, 2) : '');
  const [opened] = useState({ email, password, roles, claims });
  const form = useForm(
    async () => {
      // Only what has changed is sent: an address that an admin sets counts as verified.
      const edits = mergePatch(opened, { email, password, roles, claims });
      const changes = { ...edits, ...('claims' in edits && { claims: requireObject('claims', claims) }) };
      if (user) await admin.patch(path`/users/${user.id}`, changes);
      else await navigate(href(path`access/users/${(await admin.post<User>('/users', changes)).id}`));
    },
    { success: user ? 'User saved' : 'User created' },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={user ? 'Edit user' : 'Create a user'}
      submit={user ? 'Save' : 'Create user'}
    >
      <Field label="E-mail address" name="email" hint="An address that you set counts as verified.">
        <Input
          type="email"
          required={!user}
          autoComplete="off"
          value={email}
          onChange={({ target }) => setEmail(target.value)}
        />
      </Field>
      {!user && (
        <Field
          label="Password"
          name="password"
          hint="Without one, they sign in by a link or a provider, or reset it."
          optional
        >
          <Input
            type="password"
            autoComplete="new-password"
            value={password}
            onChange={({ target }) => setPassword(target.value)}
          />
        </Field>
      )}
      <RolesField label="Roles" name="roles" value={roles} onChange={setRoles} />
      <MemberFields
        label="Claims"
        name="claims"
        members={outline?.claims ?? []}
        hint="A JSON object. Policies read the claims that the schema's auth block declares."
        value={claims}
        onChange={setClaims}
      />
    </FormDialog>
  );
}

export function PasswordDialog({ user, onClose }: { readonly user: User; readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [password, setPassword] = useState('');
  const form = useForm(() => admin.patch(path`/users/${user.id}`, { password }), { success: 'Password set' });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Set a password"
      description="This ends the user's sessions and revokes their API keys."
      submit="Set password"
      size="sm"
    >
      <Field label="New password" name="password">
        <Input
          type="password"
          required
          autoComplete="new-password"
          value={password}
          onChange={({ target }) => setPassword(target.value)}
        />
      </Field>
    </FormDialog>
  );
}

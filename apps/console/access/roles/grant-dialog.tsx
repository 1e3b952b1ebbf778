import { useId, useState, type ReactNode } from 'react';
import { fieldError, useTenant } from '../../api/index.ts';
import { Checkbox, Field, FormDialog, Input, PlainSelect, useForm } from '../../kit/index.ts';
import { expiresAt, ExpiryField, NEVER } from '../expiry-field.tsx';
import { useOutline, useRoles } from '../lookups.ts';
import { UserPicker } from '../user-picker.tsx';

export function GrantDialog({ userId: given, onClose }: { userId?: string; onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const roles = useRoles().data?.items ?? [];
  const models = useOutline()?.models ?? [];
  const rolesId = useId();
  const [userId, setUserId] = useState(given ?? '');
  const [isExternal, setExternal] = useState(false);
  const [role, setRole] = useState('');
  const [model, setModel] = useState('');
  const [scope, setScope] = useState('');
  const [reason, setReason] = useState('');
  const [expiry, setExpiry] = useState(NEVER);
  const form = useForm(
    async () => {
      if (!userId) throw fieldError('userId', 'Choose a user.');
      const grant = { userId, role, scope, model: model || null, reason: reason.trim() || null };
      await admin.post('/grants', { ...grant, expiresAt: expiresAt(expiry) });
    },
    { success: 'Role granted' },
  );
  return (
    <FormDialog form={form} onClose={onClose} title="Grant a role" submit="Grant role">
      {!given && (
        <>
          <Field label={isExternal ? 'Subject' : 'User'} name="userId">
            {isExternal ? (
              <Input mono required value={userId} onChange={({ target }) => setUserId(target.value)} />
            ) : (
              <UserPicker label="User" value={userId || null} onChange={(user) => setUserId(user?.id ?? '')} />
            )}
          </Field>
          <Checkbox label="Only my own identity provider knows them" checked={isExternal} onChange={setExternal} />
        </>
      )}
      <Field label="Role" name="role">
        <Input required list={rolesId} value={role} onChange={({ target }) => setRole(target.value)} />
      </Field>
      <datalist id={rolesId}>
        {roles.map(({ name }) => (
          <option key={name}>{name}</option>
        ))}
      </datalist>
      <Field
        label="Model"
        name="model"
        hint={model ? undefined : 'With no model, a grant on 42 covers project 42 and invoice 42 alike.'}
      >
        <PlainSelect none="Any model" options={models.map(({ name }) => name)} value={model} onChange={setModel} />
      </Field>
      <Field label="Scope" name="scope" hint="The value that hasGrant compares, usually a record's id.">
        <Input mono required value={scope} onChange={({ target }) => setScope(target.value)} />
      </Field>
      <ExpiryField value={expiry} onChange={setExpiry} />
      <Field label="Reason" name="reason" optional>
        <Input value={reason} onChange={({ target }) => setReason(target.value)} />
      </Field>
    </FormDialog>
  );
}

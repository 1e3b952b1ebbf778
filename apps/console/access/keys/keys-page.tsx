import { KeyRound, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  Confirm,
  Empty,
  Field,
  FormDialog,
  Input,
  Page,
  PagedTable,
  PageHeader,
  SecretDialog,
  Status,
  Text,
  TextLink,
  Time,
  useForm,
} from '../../kit/index.ts';
import { expiresAt, ExpiryField, NEVER } from '../expiry-field.tsx';
import type { ServiceKey } from '../views.ts';

export function KeysPage(): ReactNode {
  const { admin, base, href, canWrite } = useTenant();
  const keys = useControlList<ServiceKey>(`${base}/keys`, { limit: 100 });
  const [isCreating, setCreating] = useState(false);
  const [secret, setSecret] = useState<string>();
  const [revoking, setRevoking] = useState<ServiceKey>();
  return (
    <Page>
      <PageHeader
        title="Service keys"
        description="A service key is bound by no policy and can administer this tenant. Keep it on a server, never in a browser or an app."
        actions={
          canWrite && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              Create key
            </Button>
          )
        }
      />
      <PagedTable
        label="Service keys"
        list={keys}
        rowKey={({ id }) => id}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          { header: 'Key', cell: ({ prefix }) => <Text mono>{prefix}…</Text>, secondary: true },
          { header: 'Status', cell: (key) => <Status value={statusOf(key)} /> },
          { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, secondary: true },
          {
            header: 'Ends',
            cell: (key) => <Time value={key.revokedAt ?? key.expiresAt} fallback="Never" />,
            secondary: true,
          },
          {
            header: 'Audit',
            hideHeader: true,
            secondary: true,
            cell: ({ id }) => (
              <TextLink to={href(path`activity/audit?actorType=service&actor=${id}`)}>Its changes</TextLink>
            ),
          },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (key) =>
              canWrite &&
              statusOf(key) === 'active' && (
                <Button size="sm" variant="ghost" aria-label={`Revoke ${key.name}`} onClick={() => setRevoking(key)}>
                  Revoke
                </Button>
              ),
          },
        ]}
        empty={
          <Empty icon={KeyRound} title="No service keys">
            Your backend, scripts and CI each get a key of their own, so that one can be revoked alone.
          </Empty>
        }
      />
      {isCreating && <KeyDialog onCreated={setSecret} onClose={() => setCreating(false)} />}
      {secret && (
        <SecretDialog title="Copy your key" label="Service key" secret={secret} onClose={() => setSecret(undefined)} />
      )}
      {revoking && (
        <Confirm
          onClose={() => setRevoking(undefined)}
          title="Revoke this key?"
          confirm="Revoke key"
          danger
          success="Key revoked"
          action={() => admin.delete(path`/keys/${revoking.id}`)}
        >
          Requests with the key {revoking.name} are refused from now on. This cannot be undone.
        </Confirm>
      )}
    </Page>
  );
}

function KeyDialog({ onCreated, onClose }: { onCreated: (key: string) => void; onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [name, setName] = useState('');
  const [expiry, setExpiry] = useState(NEVER);
  const form = useForm(async () =>
    onCreated((await admin.post<{ key: string }>('/keys', { name, expiresAt: expiresAt(expiry) })).key),
  );
  return (
    <FormDialog form={form} onClose={onClose} title="Create a service key" submit="Create key" size="sm">
      <Field label="Name" name="name" hint="The audit log shows its changes under this name.">
        <Input required placeholder="backend" value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      <ExpiryField value={expiry} onChange={setExpiry} />
    </FormDialog>
  );
}

function statusOf(key: ServiceKey): 'active' | 'expired' | 'revoked' {
  if (key.revokedAt) return 'revoked';
  return key.expiresAt && Date.parse(key.expiresAt) <= Date.now() ? 'expired' : 'active';
}

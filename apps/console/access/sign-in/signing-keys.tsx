import { useState, type ReactNode } from 'react';
import type { SigningKey } from '#settings';
import { useControl, useTenant, type Page } from '../../api/index.ts';
import { Button, Checkbox, FormDialog, Loaded, Table, Section, Status, Text, Time, useForm } from '../../kit/index.ts';

export function SigningKeys(): ReactNode {
  const { base, canWrite } = useTenant();
  const keys = useControl<Page<SigningKey>>(`${base}/signing-keys`);
  const [isRotating, setRotating] = useState(false);
  return (
    <Section
      title="Signing keys"
      description="They sign access tokens."
      actions={canWrite && <Button onClick={() => setRotating(true)}>Rotate</Button>}
    >
      <Loaded query={keys}>
        {({ items }) => (
          <Table
            label="Signing keys"
            rows={items}
            rowKey={({ id }) => id}
            columns={[
              { header: 'Key', cell: ({ id }) => <Text mono>{id}</Text> },
              {
                header: 'Use',
                cell: ({ expiresAt }) =>
                  expiresAt ? <Status value="verifies" tone="neutral" /> : <Status value="signs" tone="success" />,
              },
              { header: 'Ends', cell: ({ expiresAt }) => <Time value={expiresAt} fallback="Never" /> },
            ]}
          />
        )}
      </Loaded>
      {isRotating && <RotateDialog onClose={() => setRotating(false)} />}
    </Section>
  );
}

function RotateDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [revoke, setRevoke] = useState(false);
  const form = useForm(() => admin.post('/signing-keys/rotate', { revoke }), { success: 'A new key signs' });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Rotate the signing key"
      description="A new key signs from now on. The old one verifies until its tokens have expired."
      submit="Rotate key"
      danger={revoke}
    >
      <Checkbox
        label="Refuse the old keys' tokens at once"
        hint="Clients carry on by refreshing. Nobody is signed out."
        checked={revoke}
        onChange={setRevoke}
      />
    </FormDialog>
  );
}

import { useState, type ReactNode } from 'react';
import { path, useControl, useTenant, type Page } from '../../api/index.ts';
import { Button, Confirm, Empty, Loaded, Table, Section, Stack, Text, Time } from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import type { User } from '../views.ts';

interface Session {
  readonly id: string;
  readonly method: string;
  readonly address: string | null;
  readonly userAgent: string | null;
  readonly createdAt: string;
  readonly refreshedAt: string;
  readonly expiresAt: string;
}

interface ApiKey {
  readonly id: string;
  readonly name: string;
  readonly hint: string;
  readonly scopes: readonly string[];
  readonly createdAt: string;
  readonly expiresAt: string | null;
}

export function Credentials({ user }: { readonly user: User }): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const address = path`/users/${user.id}`;
  const sessions = useControl<Page<Session>>(`${base}${address}/sessions`);
  const keys = useControl<Page<ApiKey>>(`${base}${address}/keys`);
  const [isSigningOut, setSigningOut] = useState(false);
  const [revoking, setRevoking] = useState<ApiKey>();
  return (
    <Stack gap={8}>
      <Section
        title="Sessions"
        actions={
          canWrite &&
          Boolean(sessions.data?.items.length) && <Button onClick={() => setSigningOut(true)}>End all sessions</Button>
        }
      >
        <Loaded query={sessions}>
          {({ items }) => (
            <Table
              label="Sessions"
              rows={items}
              rowKey={({ id }) => id}
              columns={[
                { header: 'Method', cell: ({ method }) => method },
                { header: 'IP address', cell: (session) => <Text mono>{session.address}</Text> },
                {
                  header: 'Client',
                  cell: ({ userAgent }) => (
                    <Text size="sm" tone="muted">
                      {userAgent}
                    </Text>
                  ),
                  secondary: true,
                  width: '35%',
                },
                { header: 'Began', cell: ({ createdAt }) => <Time value={createdAt} />, secondary: true },
                { header: 'Refreshed', cell: ({ refreshedAt }) => <Time value={refreshedAt} /> },
                { header: 'Expires', cell: ({ expiresAt }) => <Time value={expiresAt} />, secondary: true },
              ]}
              empty={<Empty title="Not signed in anywhere" />}
            />
          )}
        </Loaded>
      </Section>
      <Section
        title="API keys"
        description="Users make these themselves. A key may do what its user may, within its scopes."
      >
        <Loaded query={keys}>
          {({ items }) => (
            <Table
              label="API keys"
              rows={items}
              rowKey={({ id }) => id}
              columns={[
                { header: 'Name', cell: ({ name }) => name },
                { header: 'Key', cell: ({ hint }) => <Text mono>{hint}</Text>, secondary: true },
                { header: 'Scopes', cell: ({ scopes }) => <Badges names={scopes} mono most={4} /> },
                {
                  header: 'Expires',
                  cell: ({ expiresAt }) => <Time value={expiresAt} fallback="Never" />,
                  secondary: true,
                },
                {
                  header: 'Actions',
                  hideHeader: true,
                  align: 'end',
                  cell: (key) =>
                    canWrite && (
                      <Button
                        size="sm"
                        variant="ghost"
                        aria-label={`Revoke ${key.name}`}
                        onClick={() => setRevoking(key)}
                      >
                        Revoke
                      </Button>
                    ),
                },
              ]}
              empty={<Empty title="No API keys" />}
            />
          )}
        </Loaded>
      </Section>
      {isSigningOut && (
        <Confirm
          onClose={() => setSigningOut(false)}
          title="End all sessions?"
          confirm="End sessions"
          danger
          success="Sessions ended"
          action={() => admin.delete(`${address}/sessions`)}
        >
          {user.email ?? user.id} must sign in again everywhere. Their API keys go on working.
        </Confirm>
      )}
      {revoking && (
        <Confirm
          onClose={() => setRevoking(undefined)}
          title="Revoke this key?"
          confirm="Revoke key"
          danger
          success="Key revoked"
          action={() => admin.delete(address + path`/keys/${revoking.id}`)}
        >
          Requests with the key {revoking.name} are refused from now on.
        </Confirm>
      )}
    </Stack>
  );
}

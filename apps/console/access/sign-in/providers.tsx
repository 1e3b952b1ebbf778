import { LogIn, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { AuthSettings } from '#settings';
import { useTenant } from '../../api/index.ts';
import { Button, Card, Confirm, Copyable, Details, Empty, Menu, MenuItem, Section, Text } from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import { callbackUrl, ProviderDialog } from './provider-dialog.tsx';

export function Providers({ providers }: Pick<AuthSettings, 'providers'>): ReactNode {
  const { admin, tenant, canWrite } = useTenant();
  const [editing, setEditing] = useState<{ name?: string }>();
  const [removing, setRemoving] = useState<string>();
  const entries = Object.entries(providers);
  return (
    <Section
      title="Providers"
      description="Users sign in with an account that they have elsewhere."
      actions={
        canWrite && (
          <Button variant="primary" icon={Plus} onClick={() => setEditing({})}>
            Add provider
          </Button>
        )
      }
    >
      {entries.length === 0 && (
        <Card>
          <Empty icon={LogIn} title="No providers">
            GitHub works, and so does any OpenID Connect provider, such as Google, Entra ID, Okta or Keycloak.
          </Empty>
        </Card>
      )}
      {entries.map(([name, provider]) => (
        <Card
          key={name}
          title={name}
          description={provider.kind === 'oidc' ? 'OpenID Connect' : 'GitHub'}
          actions={
            canWrite && (
              <Menu label={`Actions for ${name}`}>
                <MenuItem icon={Pencil} onSelect={() => setEditing({ name })}>
                  Edit
                </MenuItem>
                <MenuItem icon={Trash2} danger onSelect={() => setRemoving(name)}>
                  Remove
                </MenuItem>
              </Menu>
            )
          }
        >
          <Details
            items={[
              provider.kind === 'oidc' ? ['Issuer', provider.issuer] : ['Server', provider.baseUrl],
              [
                'Client id',
                <Text key="id" mono>
                  {provider.clientId}
                </Text>,
              ],
              provider.kind === 'oidc' && ['Scopes', <Badges key="scopes" names={provider.scopes} mono />],
              [
                'Callback URL',
                <Copyable key="url" text={callbackUrl(tenant.url, name)} label="Copy the callback URL" />,
              ],
            ]}
          />
        </Card>
      ))}
      {editing && <ProviderDialog providers={providers} name={editing.name} onClose={() => setEditing(undefined)} />}
      {removing && (
        <Confirm
          onClose={() => setRemoving(undefined)}
          title={`Remove ${removing}?`}
          confirm="Remove provider"
          danger
          success="Provider removed"
          action={() => admin.patch('/settings', { auth: { providers: { [removing]: null } } })}
        >
          Users who have no other way to sign in will need a password reset or a magic link.
        </Confirm>
      )}
    </Section>
  );
}

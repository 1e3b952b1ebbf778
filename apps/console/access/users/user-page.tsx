import { Eye, FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { path, useControl, useTenant } from '../../api/index.ts';
import { AuditTable } from '../../activity/logs/audit-table.tsx';
import { viewAsPath } from '../../data/paths.ts';
import {
  Card,
  Copyable,
  Details,
  JsonBlock,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Section,
  Stack,
  Tabs,
  Text,
  Time,
} from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import { Grants } from '../roles/grants.tsx';
import type { User } from '../views.ts';
import { Credentials } from './credentials.tsx';
import { Overrides } from './overrides.tsx';
import { UserActions } from './user-actions.tsx';
import { UserStatus } from './user-status.tsx';

export function UserPage(): ReactNode {
  const { id = '' } = useParams();
  const { base, href, canWrite } = useTenant();
  const query = useControl<User>(base + path`/users/${id}`);
  return (
    <Page>
      <Loaded query={query}>
        {(user) => (
          <>
            <PageHeader
              title={user.email ?? user.id}
              badge={<UserStatus user={user} />}
              actions={
                <>
                  {!user.disabled && (
                    <LinkButton icon={Eye} to={href(viewAsPath(user.id))}>
                      View data as
                    </LinkButton>
                  )}
                  {canWrite && !user.disabled && (
                    <LinkButton icon={FlaskConical} to={href(path`access/playground?as=stored&user=${user.id}`)}>
                      Test policies
                    </LinkButton>
                  )}
                  {canWrite && <UserActions user={user} />}
                </>
              }
            />
            <Tabs
              label="Parts of the user"
              tabs={[
                { value: 'profile', label: 'Profile', content: <Profile user={user} /> },
                {
                  value: 'permissions',
                  label: 'Permissions',
                  content: (
                    <Stack gap={8}>
                      <Overrides userId={user.id} />
                      <Section
                        title="Grants"
                        description="Roles that this user has on one record, for policies that ask hasGrant."
                      >
                        <Grants userId={user.id} />
                      </Section>
                    </Stack>
                  ),
                },
                { value: 'credentials', label: 'Sessions and keys', content: <Credentials user={user} /> },
                {
                  value: 'history',
                  label: 'History',
                  content: <AuditTable filters={{ model: 'terrace.user', recordId: user.id }} />,
                },
                {
                  value: 'changes',
                  label: 'Their changes',
                  content: <AuditTable filters={{ actorType: 'user', actor: user.id }} />,
                },
              ]}
            />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Profile({ user }: { readonly user: User }): ReactNode {
  return (
    <Card>
      <Details
        items={[
          ['Id', <Copyable key="id" text={user.id} label="Copy the id" />],
          ['Address', user.email ? `${user.email}${user.emailVerified ? '' : ' (not verified)'}` : 'None'],
          ['Roles', <Badges key="roles" names={user.roles} />],
          [
            'Claims',
            Object.keys(user.claims).length > 0 ? <JsonBlock value={user.claims} /> : <Text tone="muted">None</Text>,
          ],
          ['Password', user.hasPassword ? 'Set' : 'Not set'],
          ['Second factor', user.totpEnabled ? 'Authenticator app' : 'Not set up'],
          ['Last sign-in', <Time key="last" value={user.lastLoginAt} fallback="Never" absolute />],
          ['Created', <Time key="created" value={user.createdAt} absolute />],
        ]}
      />
    </Card>
  );
}

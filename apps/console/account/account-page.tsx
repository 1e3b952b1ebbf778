import { UserRoundX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Outlet } from 'react-router';
import { useSession } from '../api/index.ts';
import { Badge, Empty, Page, PageHeader, Stack, TabLinks } from '../kit/index.ts';

const LINKS = [
  { label: 'Sign-in', to: '/account', end: true },
  { label: 'Sessions', to: '/account/sessions' },
  { label: 'Personal tokens', to: '/account/tokens' },
  { label: 'Memberships', to: '/account/memberships' },
];

export function AccountPage(): ReactNode {
  const { account, operator } = useSession();
  if (!account)
    return (
      <Page width="narrow">
        <Empty icon={UserRoundX} title={<h1>No account</h1>}>
          You signed in with the operator token, which belongs to no account.
        </Empty>
      </Page>
    );
  return (
    <Page width="narrow">
      <Stack gap={3}>
        <PageHeader
          title="Account"
          description={account.email}
          badge={operator && <Badge tone="accent">Operator</Badge>}
        />
        <TabLinks label="Account" links={LINKS} />
      </Stack>
      <Outlet context={account} />
    </Page>
  );
}

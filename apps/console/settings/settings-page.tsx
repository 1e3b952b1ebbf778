import type { ReactNode } from 'react';
import { Outlet } from 'react-router';
import { useTenant } from '../api/index.ts';
import { Page, PageHeader, Stack, TabLinks } from '../kit/index.ts';

export function SettingsPage(): ReactNode {
  const { href, isOwner, role } = useTenant();
  const links = [
    { label: 'General', to: href('settings'), end: true },
    { label: 'Network', to: href('settings/network') },
    { label: 'Domains', to: href('settings/domains') },
    { label: 'Secrets', to: href('settings/secrets') },
    ...(isOwner ? [{ label: 'Lifecycle', to: href('settings/lifecycle') }] : []),
  ];
  return (
    <Page width="narrow">
      <Stack gap={3}>
        <PageHeader title="Settings" description={role === 'viewer' && 'As a viewer, you can read them.'} />
        <TabLinks label="Settings" links={links} />
      </Stack>
      <Outlet />
    </Page>
  );
}

import type { ReactNode } from 'react';
import { Outlet } from 'react-router';
import { useTenant } from '../../api/index.ts';
import { Page, PageHeader, TabLinks } from '../../kit/index.ts';

export function DeploysPage(): ReactNode {
  const { href } = useTenant();
  return (
    <Page>
      <PageHeader title="Deploys" description="Every version of the schema, and what each left behind." />
      <TabLinks
        label="Deploys"
        links={[
          { to: href('deploys'), label: 'History', end: true },
          { to: href('deploys/dropped'), label: 'Dropped data' },
          { to: href('deploys/drift'), label: 'Drift' },
        ]}
      />
      <Outlet />
    </Page>
  );
}

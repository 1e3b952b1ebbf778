import type { ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Page, PageHeader, TabLinks } from '../../kit/index.ts';

interface Props {
  readonly description: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function LogFrame({ description, actions, children }: Props): ReactNode {
  const { href } = useTenant();
  return (
    <Page width="wide">
      <PageHeader title="Audit log" description={description} actions={actions} />
      <TabLinks
        label="Logs"
        links={[
          { to: href('activity/audit'), label: 'Data and users', end: true },
          { to: href('activity/audit/admin'), label: 'Admin activity' },
        ]}
      />
      {children}
    </Page>
  );
}

import type { ReactNode } from 'react';
import { Page, PageHeader, Tabs } from '../../kit/index.ts';
import { Limits } from './limits.tsx';
import { Traffic } from './traffic.tsx';

export function UsagePage(): ReactNode {
  return (
    <Page width="wide">
      <PageHeader title="Usage" description="The traffic of your API, and what it uses of its tier." />
      <Tabs
        label="Usage"
        tabs={[
          { value: 'traffic', label: 'Traffic', content: <Traffic /> },
          { value: 'limits', label: 'Tier and limits', content: <Limits /> },
        ]}
      />
    </Page>
  );
}

import type { ReactNode } from 'react';
import { Page, PageHeader, PlainSelect, Select, Stack, Toolbar, useParam } from '../../kit/index.ts';
import { KINDS, OperationTable } from './operation-table.tsx';

export function OperationsPage(): ReactNode {
  const [kind, setKind] = useParam('kind');
  const [status, setStatus] = useParam('status');
  return (
    <Page width="wide">
      <PageHeader title="Operations" description="The long work of every tenant, fleet and cluster, newest first." />
      <Stack gap={3}>
        <Toolbar>
          <Select aria-label="Kind" value={kind} onChange={(event) => setKind(event.target.value)}>
            <option value="">Any kind</option>
            {[...KINDS].map(([value, label]) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </Select>
          <PlainSelect
            label="Status"
            none="Any status"
            options={['queued', 'running', 'succeeded', 'failed']}
            value={status}
            onChange={setStatus}
          />
        </Toolbar>
        <OperationTable filters={{ kind, status }} />
      </Stack>
    </Page>
  );
}

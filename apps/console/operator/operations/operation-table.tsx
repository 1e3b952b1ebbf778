import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { path, useControlList, useOperation, type Operation } from '../../api/index.ts';
import {
  Copyable,
  Details,
  Empty,
  JsonBlock,
  Loaded,
  OperationProgress,
  PagedTable,
  Section,
  Sheet,
  Stack,
  Status,
  Text,
  TextLink,
  Time,
  timeTaken,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { StartedBy } from '../started-by.tsx';
import { watchWhileRunning } from './watch.ts';

type Named = Operation & { readonly tenant?: string | null; readonly fleet?: string | null };

export const KINDS: ReadonlyMap<string, string> = new Map([
  ['provision', 'Provision'],
  ['deployment', 'Deploy'],
  ['rollback', 'Rollback'],
  ['rollout', 'Rollout'],
  ['rollout-dry-run', 'Rollout plan'],
  ['join-fleet', 'Join a fleet'],
  ['move', 'Move'],
  ['clone', 'Clone'],
  ['drain', 'Drain'],
  ['backup', 'Backup'],
  ['backup_verify', 'Verify a backup'],
  ['backup_restore', 'Restore a backup'],
  ['backup_overwrite', 'Restore in place'],
  ['file_sweep', 'Sweep files'],
  ['reseal', 'Reseal'],
  ['purge', 'Purge'],
]);

function titleOf({ kind, fleetId }: Operation): string {
  return kind === 'rollout' && !fleetId ? 'Upgrade' : (KINDS.get(kind) ?? kind);
}

function subjectOf({ tenant, fleet, tenantId, fleetId }: Named): ReactNode {
  if (tenant) return <TextLink to={path`/operator/tenants/${tenant}`}>{tenant}</TextLink>;
  if (fleet) return <TextLink to={path`/fleets/${fleet}`}>{fleet}</TextLink>;
  return <Text tone="muted">{tenantId ? 'A purged tenant' : fleetId ? 'A deleted fleet' : 'The installation'}</Text>;
}

function statusOf({ status, error, progress, finishedAt }: Operation): ReactNode {
  return (
    <>
      <Status value={status} />
      {/* Contained, so that a long error does not take the other columns' room. */}
      <Text truncate tone="muted" style={{ contain: 'inline-size' }}>
        {error?.detail ?? (finishedAt ? null : progress?.message)}
      </Text>
    </>
  );
}

interface OperationTableProps {
  readonly filters: { tenant?: string; kind?: string; status?: string; limit?: number };
}

export function OperationTable({ filters }: OperationTableProps): ReactNode {
  const list = useControlList<Named>('/operations', filters, {
    refetchInterval: (items) => 2 * watchWhileRunning(items),
  });
  const [openId, setOpenId] = useParam('operation');
  const paramHref = useParamHref();
  return (
    <>
      <PagedTable
        list={list}
        label="Operations"
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ operation: id })}
        columns={[
          { header: 'Operation', cell: titleOf },
          !filters.tenant && { header: 'On', cell: subjectOf },
          { header: 'Status', width: '25%', cell: statusOf },
          { header: 'By', secondary: true, cell: ({ actor }) => <StartedBy actor={actor} /> },
          { header: 'Took', secondary: true, align: 'end', cell: timeTaken },
          { header: 'Started', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
        ]}
        empty={
          <Empty icon={ListChecks} title={filters.kind || filters.status ? 'No operation matches' : 'No operations'}>
            Finished operations are kept for 30 days.
          </Empty>
        }
      />
      {openId && <OperationSheet id={openId} onClose={() => setOpenId('')} />}
    </>
  );
}

function OperationSheet({ id, onClose }: { readonly id: string; readonly onClose: () => void }): ReactNode {
  const query = useOperation(id);
  return (
    <Sheet title={query.data ? titleOf(query.data) : 'Operation'} onClose={onClose}>
      <Loaded query={query}>
        {(operation) => (
          <Stack gap={5}>
            {operation.status !== 'succeeded' && <OperationProgress operation={operation} />}
            <Details
              items={[
                ['Status', <Status key="status" value={operation.status} />],
                ['On', subjectOf(operation)],
                ['By', <StartedBy key="by" actor={operation.actor} />],
                ['Asked for', <Time key="at" value={operation.createdAt} absolute />],
                ['Took', timeTaken(operation)],
                ['Attempts', operation.attempts],
                ['Id', <Copyable key="id" text={operation.id} label="Copy the id" />],
              ]}
            />
            {operation.result !== null && (
              <Section title="Result">
                <JsonBlock value={operation.result} />
              </Section>
            )}
          </Stack>
        )}
      </Loaded>
    </Sheet>
  );
}

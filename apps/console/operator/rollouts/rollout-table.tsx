import { Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { useControlList } from '../../api/index.ts';
import { Alert, Empty, formatNumber, LinkButton, PagedTable, Time, timeTaken } from '../../kit/index.ts';
import { BUSY_MS, IDLE_MS } from '../operations/watch.ts';
import { StartedBy } from '../started-by.tsx';
import { OutcomeBar, RolloutStatus } from './outcome-bar.tsx';
import { rolloutHref, rolloutsPath, titleOf, type Rollout } from './rollout.ts';

export function RolloutTable({ fleet, empty }: { readonly fleet: string | null; readonly empty: string }): ReactNode {
  const list = useControlList<Rollout>(
    rolloutsPath(fleet),
    { limit: 20 },
    {
      refetchInterval: (items) => (items?.[0]?.status === 'running' ? 3 * BUSY_MS : IDLE_MS),
    },
  );
  return (
    <PagedTable
      list={list}
      label={fleet === null ? 'Upgrades' : 'Rollouts'}
      rowKey={({ id }) => id}
      to={rolloutHref}
      columns={[
        { header: 'To', cell: titleOf },
        { header: 'Status', cell: (rollout) => <RolloutStatus rollout={rollout} /> },
        { header: 'Progress', secondary: true, width: 160, cell: (rollout) => <OutcomeBar counts={rollout} /> },
        {
          header: 'Tenants',
          align: 'end',
          cell: ({ succeeded, total }) => `${formatNumber(succeeded)} of ${formatNumber(total)}`,
        },
        { header: 'By', secondary: true, cell: ({ actor }) => <StartedBy actor={actor} /> },
        {
          header: 'Took',
          secondary: true,
          align: 'end',
          cell: ({ createdAt, finishedAt }) => timeTaken({ startedAt: createdAt, finishedAt }),
        },
        { header: 'Started', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
      ]}
      empty={<Empty icon={Layers} title={empty} />}
    />
  );
}

const STATES = {
  running: 'is under way',
  paused: 'is paused',
  partial: 'left some members behind',
  failed: 'stopped at a failure',
  cancelled: 'was cancelled',
};

export function UnfinishedRollout({ rollout }: { readonly rollout: Rollout }): ReactNode {
  const { status, version, succeeded, total } = rollout;
  if (status === 'succeeded') return null;
  return (
    <Alert
      tone={status === 'running' ? 'info' : 'warning'}
      title={`The rollout of version ${version} ${STATES[status]}`}
      action={
        <LinkButton size="sm" to={rolloutHref(rollout)}>
          Open the rollout
        </LinkButton>
      }
    >
      It has reached {formatNumber(succeeded)} of {formatNumber(total)} members.
    </Alert>
  );
}

import type { ReactNode } from 'react';
import { StaleNotice } from '../../schema/draft/stale-notice.tsx';
import type { Draft } from '../../schema/draft/use-draft.ts';
import { UnfinishedRollout } from '../rollouts/rollout-table.tsx';
import { fleetPath, type Fleet } from './fleet.ts';

export function FleetNotices({ fleet, draft }: { readonly fleet: Fleet; readonly draft: Draft }): ReactNode {
  return (
    <>
      {fleet.rollout && <UnfinishedRollout rollout={fleet.rollout} />}
      <StaleNotice draft={draft} changesUrl={`${fleetPath(fleet.name)}?tab=rollouts`} />
    </>
  );
}

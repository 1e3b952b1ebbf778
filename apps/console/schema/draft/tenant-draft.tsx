import type { ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Alert, LinkButton } from '../../kit/index.ts';
import type { Release } from './release.ts';
import { StaleNotice } from './stale-notice.tsx';
import type { Draft } from './use-draft.ts';

export function TenantStaleNotice({ draft }: { readonly draft: Draft }): ReactNode {
  const { admin, href } = useTenant();
  return (
    <StaleNotice
      draft={draft}
      loadVersion={(version) => admin.get<Release>(`/deployments/${version}`)}
      changesUrl={href(`deploys/versions/${draft.liveVersion}?tab=changes&against=${draft.base}`)}
    />
  );
}

export function FleetNotice(): ReactNode {
  const { tenant, isOwner } = useTenant();
  if (tenant.fleet === null) return null;
  const action = isOwner && (
    <LinkButton size="sm" to={`/fleets/${tenant.fleet}`}>
      Open the fleet
    </LinkButton>
  );
  return (
    <Alert title={`This tenant has the schema of the fleet ${tenant.fleet}`} action={action}>
      It changes by a rollout to the whole fleet. To deploy to this tenant alone, take it out of the fleet.
    </Alert>
  );
}

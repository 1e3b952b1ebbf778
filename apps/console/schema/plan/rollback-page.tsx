import { useQuery } from '@tanstack/react-query';
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Empty, Loaded, Page, PageHeader } from '../../kit/index.ts';
import { useVersion, useVersionParam } from '../deploys/deployment.ts';
import { textsOf, type Release } from '../draft/release.ts';
import { FleetNotice } from '../draft/tenant-draft.tsx';
import { useLiveSchema, WATCH_MS, type LiveSchema } from '../live-schema.ts';
import type { TenantPlan } from './plan.ts';
import { PLAN_QUERY, Planned } from './review-layout.tsx';
import { TenantReview } from './tenant-review.tsx';

export function RollbackPage(): ReactNode {
  const version = useVersionParam();
  const target = useVersion(version);
  const live = useLiveSchema(WATCH_MS);
  return (
    <Page width="wide">
      <PageHeader
        title={`Roll back to version ${version}`}
        description="This makes a new version with that schema. What was dropped since comes back with its data, and rows written since are kept."
      />
      <FleetNotice />
      <Loaded query={target}>
        {(earlier) => <Loaded query={live}>{(now) => <Rollback earlier={earlier} live={now} />}</Loaded>}
      </Loaded>
    </Page>
  );
}

function Rollback({ earlier, live }: { readonly earlier: Release; readonly live: LiveSchema }): ReactNode {
  const { tenant, admin, href } = useTenant();
  const body = { version: earlier.version };
  const query = useQuery({
    ...PLAN_QUERY,
    queryKey: ['plan', tenant.id, live.version, body],
    queryFn: ({ signal }) => admin.post<TenantPlan>('/rollback', { ...body, dryRun: true }, { signal }),
  });
  return (
    <Planned query={query} editorUrl={href('schema')}>
      {(plan) =>
        plan.status === 'unchanged' ? (
          <Empty icon={CircleCheck} title="Nothing to roll back">
            The schema of version {earlier.version} is live.
          </Empty>
        ) : (
          <TenantReview
            plan={plan}
            live={live}
            texts={textsOf(earlier)}
            route="/rollback"
            body={body}
            verb="Roll back"
            onReplan={() => void query.refetch()}
          />
        )
      }
    </Planned>
  );
}

import { useQuery } from '@tanstack/react-query';
import { ArrowLeft, CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useSession, useTenant } from '../../api/index.ts';
import { Button, Empty, LinkButton, Loaded, Page, PageHeader } from '../../kit/index.ts';
import { FleetNotice, TenantStaleNotice } from '../draft/tenant-draft.tsx';
import { useDraft } from '../draft/use-draft.ts';
import { useLiveSchema, WATCH_MS, type LiveSchema } from '../live-schema.ts';
import { DataStepDialog, type DataStep } from './data-step-dialog.tsx';
import type { Step, TenantPlan } from './plan.ts';
import { RenameMenu } from './rename-menu.tsx';
import { PLAN_QUERY, Planned } from './review-layout.tsx';
import { TenantReview } from './tenant-review.tsx';

export function ReviewPage(): ReactNode {
  return (
    <Page width="wide">
      <Loaded query={useLiveSchema(WATCH_MS)}>{(live) => <Review live={live} />}</Loaded>
    </Page>
  );
}

function Review({ live }: { readonly live: LiveSchema }): ReactNode {
  const { tenant, admin, href } = useTenant();
  const { operator } = useSession();
  const draft = useDraft(tenant.id, live);
  const [data, setData] = useState<DataStep>();
  const [editingData, setEditingData] = useState(false);
  const body = { source: draft.texts.source, functions: draft.texts.functions || null, data };
  const hasWork = draft.changed.length > 0 || data !== undefined;
  const query = useQuery({
    ...PLAN_QUERY,
    queryKey: ['plan', tenant.id, live.version, body],
    queryFn: ({ signal }) => admin.post<TenantPlan>('/deployments', { ...body, dryRun: true }, { signal }),
    enabled: hasWork,
  });
  const stepAction = (plan: TenantPlan, step: Step): ReactNode =>
    step.kind === 'run_sql' ? (
      <Button size="sm" onClick={() => setData(undefined)}>
        Remove
      </Button>
    ) : (
      <RenameMenu step={step} steps={plan.steps} draft={draft} />
    );

  return (
    <>
      <PageHeader
        title="Review the plan"
        description={
          live.version > 0 ? `What your draft changes in version ${live.version}.` : 'What your first deploy creates.'
        }
        actions={
          <>
            {operator && (
              <Button onClick={() => setEditingData(true)}>{data ? 'Edit data step' : 'Add data step'}</Button>
            )}
            <LinkButton icon={ArrowLeft} to={href('schema')}>
              Back to the editor
            </LinkButton>
          </>
        }
      />
      <FleetNotice />
      <TenantStaleNotice draft={draft} />
      {hasWork ? (
        <Planned query={query} editorUrl={href('schema')}>
          {(plan) => (
            <TenantReview
              plan={plan}
              live={live}
              texts={draft.texts}
              route="/deployments"
              body={body}
              verb="Deploy"
              obstacle={
                draft.stale
                  ? `First merge version ${live.version} into your draft, or choose to keep it as it is.`
                  : undefined
              }
              onReplan={() => void query.refetch()}
              stepAction={(step) => stepAction(plan, step)}
            />
          )}
        </Planned>
      ) : (
        <Empty icon={CircleCheck} title="Nothing to deploy">
          The editor holds what is live.
        </Empty>
      )}
      {editingData && <DataStepDialog step={data} onChange={setData} onClose={() => setEditingData(false)} />}
    </>
  );
}

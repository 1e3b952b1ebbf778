import { useQuery } from '@tanstack/react-query';
import { ArrowLeft, CircleCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, finished, type Operation } from '../../api/index.ts';
import {
  Alert,
  Card,
  Empty,
  Form,
  formatNumber,
  Grid,
  LinkButton,
  Loaded,
  OperationProgress,
  Page,
  PageHeader,
  plural,
  Section,
  Stat,
  Submit,
  Text,
  useForm,
} from '../../kit/index.ts';
import { useDraft, type Draft } from '../../schema/draft/use-draft.ts';
import { useConsent } from '../../schema/plan/consent.tsx';
import { PlanParts } from '../../schema/plan/plan-parts.tsx';
import type { Plan } from '../../schema/plan/plan.ts';
import { RenameMenu } from '../../schema/plan/rename-menu.tsx';
import { PLAN_QUERY, Planned, ReviewLayout } from '../../schema/plan/review-layout.tsx';
import { SourceDiff } from '../../schema/plan/source-diff.tsx';
import { FleetNotices } from '../fleets/fleet-notices.tsx';
import { fleetPath, useFleet, type Fleet } from '../fleets/fleet.ts';
import { BlockedMembers, type BlockedMember } from './blocked-members.tsx';
import { usePacing } from './pacing.tsx';
import { rolloutHref, rolloutsPath } from './rollout.ts';

interface FleetPlan extends Plan {
  readonly total: number;
  readonly ready: number;
  readonly blocked: number;
  readonly behind: number;
  readonly blockedTenants: readonly BlockedMember[];
}

export function RolloutReviewPage(): ReactNode {
  return (
    <Page width="wide">
      <Loaded query={useFleet()}>{(fleet) => <Review fleet={fleet} />}</Loaded>
    </Page>
  );
}

function releaseOf({ texts }: Draft): object {
  return { source: texts.source, functions: texts.functions || null };
}

function Review({ fleet }: { readonly fleet: Fleet }): ReactNode {
  const draft = useDraft(fleet.id, fleet);
  const editorUrl = `${fleetPath(fleet.name)}/schema`;
  const [operation, setOperation] = useState<Operation<FleetPlan>>();
  const hasWork = draft.changed.length > 0;
  const query = useQuery({
    ...PLAN_QUERY,
    queryKey: ['plan', fleet.id, fleet.version, releaseOf(draft)],
    queryFn: async ({ signal }) => {
      const body = { ...releaseOf(draft), dryRun: true };
      return finished(
        await control.post<Operation<FleetPlan>>(rolloutsPath(fleet.name), body, { signal }),
        setOperation,
        signal,
      );
    },
    enabled: hasWork,
  });
  return (
    <>
      <PageHeader
        title="Review the rollout"
        description={`Your draft, tried against the rows of every member of ${fleet.name}.`}
        actions={
          <LinkButton icon={ArrowLeft} to={editorUrl}>
            Back to the editor
          </LinkButton>
        }
      />
      <FleetNotices fleet={fleet} draft={draft} />
      {hasWork ? (
        <Planned
          query={query}
          editorUrl={editorUrl}
          progress={operation?.finishedAt === null ? <OperationProgress operation={operation} /> : undefined}
        >
          {(plan) => (
            <ReviewLayout decision={<Decision fleet={fleet} draft={draft} plan={plan} />}>
              <Readiness plan={plan} />
              <PlanParts plan={plan} action={(step) => <RenameMenu step={step} steps={plan.steps} draft={draft} />} />
              <Section title="Source">
                <SourceDiff before={draft.live} after={draft.texts} />
              </Section>
            </ReviewLayout>
          )}
        </Planned>
      ) : (
        <Empty icon={CircleCheck} title="Nothing to roll out">
          The editor holds the schema that the fleet has.
        </Empty>
      )}
    </>
  );
}

function Readiness({
  plan: { total, ready, blocked, behind, blockedTenants },
}: {
  readonly plan: FleetPlan;
}): ReactNode {
  if (total === 0) return <Alert>The fleet has no members yet. Each that joins starts on this schema.</Alert>;
  return (
    <>
      <Grid min={150}>
        <Stat label="Ready" value={formatNumber(ready)} hint={`Of ${plural(total, 'member')}`} />
        <Stat label="Blocked" value={formatNumber(blocked)} hint="Would fail, and keep their version" />
        <Stat label="Behind" value={formatNumber(behind)} hint="Checked for their next version only" />
      </Grid>
      {blocked > 0 && (
        <Section
          title="Blocked members"
          description={blocked > blockedTenants.length && `The first ${blockedTenants.length}.`}
        >
          <BlockedMembers members={blockedTenants} />
        </Section>
      )}
    </>
  );
}

function Decision({
  fleet,
  draft,
  plan,
}: {
  readonly fleet: Fleet;
  readonly draft: Draft;
  readonly plan: FleetPlan;
}): ReactNode {
  const navigate = useNavigate();
  const consent = useConsent(plan.requires, fleet.name);
  const pacing = usePacing(plan.total);
  const form = useForm(async () => {
    const body = { ...releaseOf(draft), ...pacing.read(), allow: consent.allow, expectedVersion: fleet.version };
    const { id } = await control.post<Operation>(rolloutsPath(fleet.name), body);
    await navigate(rolloutHref({ fleet: fleet.name, id }), { replace: true });
  });
  const isBusy = fleet.rollout?.status === 'running' || fleet.rollout?.status === 'paused';
  const obstacle = isBusy
    ? 'Another rollout has to end first.'
    : draft.stale && 'First settle what becomes of your older draft.';
  return (
    <Card
      title={`Version ${(fleet.rollout?.version ?? 0) + 1}`}
      description="It stops when more members have failed than you allow."
    >
      {obstacle ? (
        <Text tone="muted">{obstacle}</Text>
      ) : (
        <Form form={form}>
          {plan.total > 0 && pacing.fields}
          {consent.fields}
          <Submit disabled={!consent.given} variant={plan.requires.includes('destructive') ? 'danger' : 'primary'}>
            Start the rollout
          </Submit>
        </Form>
      )}
    </Card>
  );
}

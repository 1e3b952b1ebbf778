import { useEffect, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { ActorName } from '../../access/actor-name.tsx';
import {
  refreshControl,
  useControl,
  useOperation,
  useTenant,
  type Operation,
  type Page as List,
} from '../../api/index.ts';
import {
  Alert,
  Card,
  Empty,
  LinkButton,
  Loaded,
  OperationProgress,
  Page,
  PageHeader,
  Row,
  Stack,
  Status,
  Text,
  Time,
  timeTaken,
} from '../../kit/index.ts';
import { DraftSettler } from '../draft/draft-settler.tsx';
import { useLiveSchema } from '../live-schema.ts';
import { Blockers, PlanParts } from '../plan/plan-parts.tsx';
import type { Blocker, Step, TenantPlan } from '../plan/plan.ts';
import type { Deployment } from './deployment.ts';

const WATCH_MS = 1000;

export function ProgressPage(): ReactNode {
  const { tenant } = useTenant();
  const query = useOperation<TenantPlan>(useParams()['id']);
  const finishedAt = query.data?.finishedAt;
  useEffect(() => {
    if (finishedAt) void refreshControl();
  }, [finishedAt]);
  const live = useLiveSchema().data;
  return (
    <Page>
      <Loaded query={query}>
        {(operation) =>
          operation.tenantId === tenant.id && ['deployment', 'rollback'].includes(operation.kind) ? (
            <Progress operation={operation} />
          ) : (
            <Empty title="There is no such deploy">That operation is not a deploy of {tenant.slug}.</Empty>
          )
        }
      </Loaded>
      {live && <DraftSettler ownerId={tenant.id} release={live} />}
    </Page>
  );
}

function Progress({ operation }: { readonly operation: Operation<TenantPlan> }): ReactNode {
  const { kind, status, actor, createdAt } = operation;
  return (
    <>
      <PageHeader
        title={kind === 'rollback' ? 'Rollback' : 'Deploy'}
        badge={<Status value={status} />}
        description={
          <>
            Started <Time value={createdAt} /> by <ActorName actor={actor} />.
          </>
        }
      />
      {status === 'failed' ? (
        <Failed operation={operation} />
      ) : operation.result ? (
        <Succeeded operation={operation} result={operation.result} />
      ) : (
        <Running operation={operation} />
      )}
    </>
  );
}

function Running({ operation }: { readonly operation: Operation }): ReactNode {
  const { data } = useControl<List<Deployment>>(
    `${useTenant().base}/deployments`,
    { limit: 1 },
    { refetchInterval: WATCH_MS },
  );
  const entry = data?.items.find(({ id }) => id.startsWith(operation.id));
  return (
    <>
      <Card>
        <Stack gap={3}>
          <OperationProgress operation={operation} />
          <Text size="sm" tone="muted">
            {entry?.status === 'contracting'
              ? 'The new version is being served.'
              : 'The API goes on serving the live version.'}{' '}
            You can leave this page.
          </Text>
        </Stack>
      </Card>
      {entry && <PlanParts plan={entry} />}
    </>
  );
}

function Succeeded({ operation, result }: { readonly operation: Operation; readonly result: TenantPlan }): ReactNode {
  const { href } = useTenant();
  const actions = (
    <Row gap={2} wrap>
      <LinkButton size="sm" to={href(`deploys/versions/${result.version}`)}>
        See the changes
      </LinkButton>
      <LinkButton size="sm" to={href('data')}>
        Open the data
      </LinkButton>
    </Row>
  );
  const isNew = result.status !== 'unchanged';
  return (
    <>
      <Alert
        tone="success"
        title={`Version ${result.version} ${isNew ? 'was deployed' : 'had this schema already'}`}
        action={actions}
      >
        {isNew ? `It took ${timeTaken(operation)}, until every runtime served it.` : 'Nothing was changed.'}
      </Alert>
      <PlanParts plan={result} />
    </>
  );
}

function Failed({ operation: { error, kind } }: { readonly operation: Operation }): ReactNode {
  const { href, canWrite } = useTenant();
  const { detail, blockers, steps } = (error ?? {}) as { detail?: string; blockers?: Blocker[]; steps?: Step[] };
  const again = canWrite && (
    <LinkButton size="sm" to={href(kind === 'rollback' ? 'deploys' : 'schema/review')}>
      {kind === 'rollback' ? 'Back to the history' : 'Plan it again'}
    </LinkButton>
  );
  return (
    <>
      <Alert
        tone="danger"
        title={blockers ? 'Existing rows were in the way, and nothing was changed' : 'It did not go through'}
        action={again}
      >
        {blockers ? <Blockers blockers={blockers} /> : detail}
      </Alert>
      {steps && <PlanParts plan={{ steps, warnings: [] }} />}
    </>
  );
}

import { Fragment, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { path, useControl, useControlList } from '../../api/index.ts';
import {
  Alert,
  Card,
  Empty,
  formatDuration,
  formatNumber,
  Grid,
  Loaded,
  Page,
  PagedTable,
  PageHeader,
  PlainSelect,
  plural,
  Section,
  Stat,
  Status,
  Text,
  TextLink,
  Time,
  timeTaken,
  useParam,
} from '../../kit/index.ts';
import { DraftSettler } from '../../schema/draft/draft-settler.tsx';
import { fleetPath, useFleet } from '../fleets/fleet.ts';
import { BUSY_MS, IDLE_MS, useRefreshWhenOver } from '../operations/watch.ts';
import { StartedBy } from '../started-by.tsx';
import { OutcomeBar, RolloutStatus } from './outcome-bar.tsx';
import styles from './rollout.module.css';
import { OUTCOMES, rolloutPath, titleOf, type Rollout } from './rollout.ts';
import { Steering } from './steering.tsx';

interface Visit {
  readonly slug: string;
  readonly wave: number;
  readonly status: (typeof OUTCOMES)[number];
  readonly error: { readonly detail: string } | null;
  readonly durationMs: number | null;
}

/** One that is paused or cancelled still finishes the tenants in hand. */
function isMoving(rollout: Rollout | undefined): boolean {
  return rollout !== undefined && (rollout.status === 'running' || rollout.operationId !== null);
}

export function RolloutPage(): ReactNode {
  const { name: fleet = null, id = '' } = useParams();
  const query = useControl<Rollout>(rolloutPath({ fleet, id }), undefined, {
    refetchInterval: (rollout) => (isMoving(rollout) ? BUSY_MS : IDLE_MS),
  });
  const latest = useControl<Rollout>(rolloutPath({ fleet, id: 'latest' }), undefined, { enabled: query.isSuccess });
  useRefreshWhenOver(isMoving(query.data));
  return (
    <Page>
      <Loaded query={query}>
        {(rollout) => <RolloutView rollout={rollout} isLatest={rollout.id === latest.data?.id} />}
      </Loaded>
      {fleet !== null && <FleetDraft />}
    </Page>
  );
}

function FleetDraft(): ReactNode {
  const fleet = useFleet().data;
  return fleet && <DraftSettler ownerId={fleet.id} release={fleet} />;
}

function RolloutView({ rollout, isLatest }: { readonly rollout: Rollout; readonly isLatest: boolean }): ReactNode {
  const { fleet, status, waves, total, succeeded, failed, skipped, running, pending, createdAt, finishedAt } = rollout;
  return (
    <>
      <PageHeader
        title={titleOf(rollout)}
        badge={<RolloutStatus rollout={rollout} />}
        description={
          <>
            {fleet === null ? 'Every tenant' : <TextLink to={`${fleetPath(fleet)}?tab=rollouts`}>{fleet}</TextLink>},
            started <Time value={createdAt} /> by <StartedBy actor={rollout.actor} />.
            {finishedAt && ` It took ${timeTaken({ startedAt: createdAt, finishedAt })}.`}
          </>
        }
        actions={isLatest && <Steering rollout={rollout} />}
      />
      {isLatest && status === 'failed' && (
        <Alert tone="danger" title={`It stopped after ${plural(failed, 'failure')}`}>
          A tenant that failed goes on serving the version that it had. Settle the cause and retry
          {pending > 0 && ', or resume without it'}.
        </Alert>
      )}
      {status !== 'running' && running > 0 && (
        <Alert>It is finishing the {plural(running, 'tenant')} in hand, and begins no others.</Alert>
      )}
      {isLatest && status === 'cancelled' && fleet !== null && succeeded > 0 && running === 0 && pending > 0 && (
        <Alert tone="warning" title="The members are on different versions">
          A cancelled rollout cannot go on. Roll it back, or roll out another schema.
        </Alert>
      )}
      <Grid min={140}>
        <Stat label="Succeeded" value={formatNumber(succeeded)} hint={`Of ${plural(total, 'tenant')}`} />
        <Stat
          label="Failed"
          value={formatNumber(failed)}
          hint={`${formatNumber(rollout.maxFailures)} allowed${skipped > 0 ? `, ${skipped} skipped` : ''}`}
        />
        <Stat label="Running" value={formatNumber(running)} hint={`Up to ${rollout.concurrency} at once`} />
        <Stat label="Pending" value={formatNumber(pending)} />
      </Grid>
      {waves.length > 0 && (
        <Card title="Waves" description="Each starts when the one before is being served.">
          <div className={styles.waves}>
            {waves.map((wave) => (
              <Fragment key={wave.wave}>
                <span>Wave {wave.wave}</span>
                <OutcomeBar counts={wave} />
                <Text tone="muted">
                  {formatNumber(wave.succeeded)} of {formatNumber(wave.total)}
                </Text>
              </Fragment>
            ))}
          </div>
        </Card>
      )}
      <Visits rollout={rollout} />
    </>
  );
}

function whyNoTenants({ fleet }: Rollout): string {
  return fleet === null ? 'Every tenant had this format already' : 'The fleet had no members to reach';
}

function Visits({ rollout }: { readonly rollout: Rollout }): ReactNode {
  const [status, setStatus] = useParam('status');
  const list = useControlList<Visit>(
    `${rolloutPath(rollout)}/tenants`,
    { status, count: true },
    { refetchInterval: isMoving(rollout) && 2 * BUSY_MS },
  );
  return (
    <Section
      title="Tenants"
      actions={<PlainSelect label="Status" none="Any status" options={OUTCOMES} value={status} onChange={setStatus} />}
    >
      <PagedTable
        list={list}
        label="Tenants"
        rowKey={({ slug }) => slug}
        to={({ slug }) => path`/t/${slug}/deploys`}
        columns={[
          { header: 'Tenant', width: 200, cell: ({ slug }) => slug },
          { header: 'Wave', secondary: true, width: 70, cell: ({ wave }) => wave },
          {
            header: 'Status',
            width: 120,
            cell: (visit) => <Status value={visit.status} tone={visit.status === 'pending' ? 'neutral' : undefined} />,
          },
          { header: 'Cause', hideHeader: true, cell: ({ error }) => <Text size="sm">{error?.detail}</Text> },
          {
            header: 'Took',
            secondary: true,
            align: 'end',
            cell: ({ durationMs }) => (durationMs === null ? '—' : formatDuration(durationMs)),
          },
        ]}
        empty={<Empty title={status ? 'No tenant has that status' : whyNoTenants(rollout)} />}
      />
    </Section>
  );
}

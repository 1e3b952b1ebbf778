import { useQuery } from '@tanstack/react-query';
import { Ban, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { path, useAction, useTenant, WHOLE_LIST, type Page } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  CodeBlock,
  Details,
  JsonBlock,
  Loaded,
  Sheet,
  Stack,
  Status,
  Text,
  Time,
  timeTaken,
} from '../../kit/index.ts';
import type { Run, RunError } from './views.ts';

interface WholeRun extends Run {
  readonly args: object;
  readonly event: object | null;
}

interface Attempt {
  readonly number: number;
  readonly outcome: string;
  readonly error: RunError | null;
  readonly startedAt: string;
  readonly finishedAt: string;
  readonly logs: readonly { readonly at: string; readonly level: string; readonly message: string }[];
}

const POLL_MS = 1000;

export function RunSheet({ id, onClose }: { readonly id: string; readonly onClose: () => void }): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const address = path`/jobs/${id}`;
  const query = useQuery({
    queryKey: ['control', base + address, 'with attempts'],
    // In this order, a run that has ended comes with all its attempts.
    queryFn: async ({ signal }) => ({
      run: await admin.get<WholeRun>(address, { signal }),
      attempts: (await admin.get<Page<Attempt>>(`${address}/logs`, { query: WHOLE_LIST, signal })).items,
    }),
    refetchInterval: ({ state }) => (state.data?.run.finishedAt === null ? POLL_MS : false),
  });
  const retry = useAction(() => admin.post(`${address}/retry`), { success: 'Run queued again' });
  const cancel = useAction(() => admin.post(`${address}/cancel`), { success: 'Run cancelled' });
  const run = query.data?.run;
  const footer =
    canWrite &&
    run &&
    run.status !== 'succeeded' &&
    (run.finishedAt ? (
      <Button variant="primary" icon={RotateCw} loading={retry.isPending} onClick={() => retry.mutate()}>
        Retry
      </Button>
    ) : (
      <Button icon={Ban} loading={cancel.isPending} onClick={() => cancel.mutate()}>
        Cancel the run
      </Button>
    ));
  return (
    <Sheet title={run ? `Run of ${run.name}` : 'Run'} size="lg" onClose={onClose} footer={footer}>
      <Loaded query={query}>
        {(data) => (
          <Stack gap={4}>
            <RunDetails run={data.run} />
            {data.attempts.toReversed().map((attempt) => (
              <AttemptCard key={attempt.number} attempt={attempt} />
            ))}
          </Stack>
        )}
      </Loaded>
    </Sheet>
  );
}

function RunDetails({ run }: { readonly run: WholeRun }): ReactNode {
  return (
    <>
      {run.status === 'failed' && run.error && (
        <Alert tone="danger" title={run.error.code}>
          {run.error.message}
        </Alert>
      )}
      <Details
        items={[
          ['Status', <Status key="status" value={run.status} />],
          ['Trigger', run.trigger],
          ['Created', <Time key="created" value={run.createdAt} absolute />],
          run.nextAttemptAt !== null && ['Next attempt', <Time key="next" value={run.nextAttemptAt} absolute />],
          run.finishedAt !== null && ['Ended', <Time key="ended" value={run.finishedAt} absolute />],
          run.key !== null && ['Key', run.key],
          [
            'Id',
            <Text key="id" mono>
              {run.id}
            </Text>,
          ],
          Object.keys(run.args).length > 0 && ['Arguments', <JsonBlock key="args" value={run.args} />],
          run.event !== null && ['Event', <JsonBlock key="event" value={run.event} />],
        ]}
      />
    </>
  );
}

function AttemptCard({
  attempt: { number, outcome, error, startedAt, finishedAt, logs },
}: {
  readonly attempt: Attempt;
}): ReactNode {
  const lines = logs.map(
    ({ at, level, message }) => `${new Date(at).toLocaleTimeString('en-GB')} ${level.padEnd(5)} ${message}`,
  );
  return (
    <Card
      title={`Attempt ${number}`}
      description={
        <>
          <Time value={startedAt} />, for {timeTaken({ startedAt, finishedAt })}
        </>
      }
      actions={<Status value={outcome} />}
    >
      <Stack gap={3}>
        {error && <Text tone="danger">{error.message}</Text>}
        {lines.length > 0 ? <CodeBlock code={lines.join('\n')} wrap /> : <Text tone="muted">It logged nothing.</Text>}
      </Stack>
    </Card>
  );
}

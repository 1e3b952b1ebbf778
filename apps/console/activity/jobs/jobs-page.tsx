import { ListChecks, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useControl, useTenant, WHOLE_LIST, type Page as ListPage } from '../../api/index.ts';
import {
  Button,
  Code,
  Empty,
  formatDuration,
  formatNumber,
  Loaded,
  Page,
  PageHeader,
  plural,
  Stack,
  Table,
  Tabs,
  Text,
  TextLink,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { RunDialog } from './run-dialog.tsx';
import { RunSheet } from './run-sheet.tsx';
import { Runs } from './runs.tsx';
import { Schedules } from './schedules.tsx';
import { LIVE, type Definition, type Run } from './views.ts';

export function JobsPage(): ReactNode {
  const { base, role, canWrite } = useTenant();
  const query = useControl<ListPage<Definition>>(`${base}/job-definitions`, WHOLE_LIST, LIVE);
  const [runId, setRunId] = useParam('run');
  const [starting, setStarting] = useState<string>();
  const definitions = query.data?.items ?? [];
  const [first] = definitions;
  return (
    <Page width="wide">
      <PageHeader
        title="Jobs"
        description="Work that your functions do in the background: on a schedule, on an event, or when it is enqueued."
        actions={
          canWrite &&
          first && (
            <Button variant="primary" icon={Play} onClick={() => setStarting(first.name)}>
              Run a job
            </Button>
          )
        }
      />
      <Tabs
        label="Jobs"
        tabs={[
          { value: 'runs', label: 'Runs', content: <Runs definitions={definitions} /> },
          {
            value: 'definitions',
            label: 'Definitions',
            content: (
              <Loaded query={query}>{() => <Definitions definitions={definitions} onRun={setStarting} />}</Loaded>
            ),
          },
          { value: 'schedules', label: 'Schedules', content: <Schedules /> },
        ]}
      />
      {starting && <RunDialog initial={starting} onStarted={setRunId} onClose={() => setStarting(undefined)} />}
      {runId && role !== 'viewer' && <RunSheet id={runId} onClose={() => setRunId('')} />}
    </Page>
  );
}

function Definitions({
  definitions,
  onRun,
}: {
  definitions: readonly Definition[];
  onRun: (name: string) => void;
}): ReactNode {
  const { canWrite } = useTenant();
  const paramHref = useParamHref();
  const count = ({ name, runs }: Definition, status: Run['status']): ReactNode =>
    runs[status] > 0 ? (
      <TextLink to={paramHref({ tab: null, name, status })}>{formatNumber(runs[status])}</TextLink>
    ) : (
      <Text tone="muted">0</Text>
    );
  return (
    <Table
      label="Job definitions"
      rows={definitions}
      rowKey={({ name }) => name}
      columns={[
        {
          header: 'Job',
          cell: ({ name, description }) => (
            <Stack gap={1}>
              <Text strong>{name}</Text>
              {description && (
                <Text tone="muted" size="sm">
                  {description}
                </Text>
              )}
            </Stack>
          ),
        },
        { header: 'Starts', cell: (job) => <Triggers job={job} />, secondary: true },
        {
          header: 'Limits',
          cell: ({ attempts, timeoutMs }) => `${plural(attempts, 'attempt')} of ${formatDuration(timeoutMs)}`,
          secondary: true,
        },
        { header: 'Queued', align: 'end', cell: (job) => count(job, 'queued'), secondary: true },
        { header: 'Succeeded', align: 'end', cell: (job) => count(job, 'succeeded'), secondary: true },
        { header: 'Failed', align: 'end', cell: (job) => count(job, 'failed') },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'end',
          cell: ({ name }) =>
            canWrite && (
              <Button size="sm" icon={Play} aria-label={`Run ${name}`} onClick={() => onRun(name)}>
                Run
              </Button>
            ),
        },
      ]}
      empty={
        <Empty icon={ListChecks} title="The schema declares no jobs">
          Add a <Code>job</Code> block, and export a function with its name.
        </Empty>
      }
    />
  );
}

function Triggers({ job: { schedule, events } }: { readonly job: Definition }): ReactNode {
  if (!schedule && events.length === 0) return <Text tone="muted">When enqueued</Text>;
  return (
    <Stack gap={1}>
      {schedule && (
        <span>
          <Code>{schedule.cron}</Code> {schedule.timeZone}
        </span>
      )}
      {events.map(({ type, where }, index) => (
        <span key={index}>
          On {type}
          {where && (
            <>
              {' '}
              where <Code>{where}</Code>
            </>
          )}
        </span>
      ))}
    </Stack>
  );
}

import { CalendarClock, Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { path, useAction, useControl, useTenant, WHOLE_LIST, type Page } from '../../api/index.ts';
import {
  Alert,
  Button,
  Code,
  Empty,
  Loaded,
  Spacer,
  Stack,
  Status,
  Table,
  Text,
  TextLink,
  Time,
  Toolbar,
  useParamHref,
} from '../../kit/index.ts';
import { LIVE } from './views.ts';

interface Schedule {
  readonly name: string;
  readonly cron: string;
  readonly timeZone: string;
  readonly paused: boolean;
  readonly nextAt: string | null;
  readonly lastFiredAt: string | null;
  readonly lastRunId: string | null;
}

export function Schedules(): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const paramHref = useParamHref();
  const query = useControl<Page<Schedule> & { paused: boolean }>(`${base}/schedules`, WHOLE_LIST, LIVE);
  const pauseAll = useAction((paused: boolean) => admin.patch('/schedules', { paused }));
  const toggle = useAction(({ name, paused }: Schedule) => admin.patch(path`/schedules/${name}`, { paused: !paused }));
  return (
    <Loaded query={query}>
      {({ items, paused: areAllPaused }) => (
        <Stack gap={4}>
          {areAllPaused && (
            <Alert
              tone="warning"
              title="All schedules are paused"
              action={
                canWrite && (
                  <Button size="sm" onClick={() => pauseAll.mutate(false)}>
                    Resume all
                  </Button>
                )
              }
            >
              None fires, not even one that a later deploy adds.
            </Alert>
          )}
          {canWrite && !areAllPaused && items.length > 0 && (
            <Toolbar>
              <Text tone="muted">A resumed schedule starts from the present.</Text>
              <Spacer />
              <Button icon={Pause} onClick={() => pauseAll.mutate(true)}>
                Pause all
              </Button>
            </Toolbar>
          )}
          <Table
            label="Schedules"
            rows={items}
            rowKey={({ name }) => name}
            columns={[
              { header: 'Job', cell: ({ name }) => <Text strong>{name}</Text> },
              {
                header: 'When',
                cell: ({ cron, timeZone }) => (
                  <>
                    <Code>{cron}</Code> {timeZone}
                  </>
                ),
                secondary: true,
              },
              {
                header: 'Status',
                cell: ({ paused }) => <Status value={paused || areAllPaused ? 'paused' : 'active'} />,
              },
              { header: 'Next', cell: ({ nextAt }) => <Time value={nextAt} />, secondary: true },
              {
                header: 'Last',
                secondary: true,
                cell: ({ lastFiredAt, lastRunId }) =>
                  lastRunId && canWrite ? (
                    <TextLink to={paramHref({ run: lastRunId })}>
                      <Time value={lastFiredAt} />
                    </TextLink>
                  ) : (
                    <Time value={lastFiredAt} />
                  ),
              },
              {
                header: 'Actions',
                hideHeader: true,
                align: 'end',
                cell: (schedule) => {
                  const verb = schedule.paused ? 'Resume' : 'Pause';
                  return (
                    canWrite && (
                      <Button
                        size="sm"
                        icon={schedule.paused ? Play : Pause}
                        aria-label={`${verb} ${schedule.name}`}
                        onClick={() => toggle.mutate(schedule)}
                      >
                        {verb}
                      </Button>
                    )
                  );
                },
              },
            ]}
            empty={
              <Empty icon={CalendarClock} title="No schedules">
                Give a job one with <Code>@@cron</Code> in the schema.
              </Empty>
            }
          />
        </Stack>
      )}
    </Loaded>
  );
}

import { ChartLine } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useControl, useTenant, type Page } from '../../api/index.ts';
import {
  Card,
  Empty,
  formatCompact,
  formatDuration,
  formatNumber,
  formatPercent,
  Grid,
  Loaded,
  Segmented,
  Spacer,
  Stack,
  Stat,
  Table,
  Toolbar,
  useParam,
} from '../../kit/index.ts';
import { Chart, type Series } from './chart.tsx';
import {
  DAY,
  periodName,
  pointsOf,
  RANGES,
  startOf,
  type Period,
  type Point,
  type Range,
  type Usage,
} from './series.ts';

const REFRESH_MS = 15_000;

const REQUESTS: Series[] = [{ key: 'requests', label: 'Requests', colour: 'var(--chart-1)' }];
const ERRORS: Series[] = [
  { key: 'clientErrors', label: '4xx', colour: 'var(--chart-3)' },
  { key: 'serverErrors', label: '5xx', colour: 'var(--danger)' },
  { key: 'refused', label: 'Refused', colour: 'var(--chart-2)' },
];
const LATENCY: Series[] = [
  { key: 'p50', label: 'Median', colour: 'var(--chart-1)' },
  { key: 'p95', label: 'p95', colour: 'var(--chart-2)' },
  { key: 'p99', label: 'p99', colour: 'var(--chart-3)' },
];

function formatLatency(ms: number | null): string {
  if (ms === null) return '–';
  return ms < 1000 ? `${Number(ms.toPrecision(ms < 100 ? 2 : 3))} ms` : formatDuration(ms);
}

function useNow(): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  return now;
}

export function Traffic(): ReactNode {
  const { base } = useTenant();
  const [rangeName, setRangeName] = useParam('range', '24h');
  const [view, setView] = useParam('view', 'charts');
  const range = RANGES.get(rangeName) ?? DAY;
  const start = startOf(range, useNow());
  const since = new Date(start).toISOString();
  const live = { refetchInterval: REFRESH_MS };
  const periods = useControl<Page<Period>>(`${base}/usage`, { interval: range.interval, since, limit: 1000 }, live);
  const total = useControl<{ total: Usage }>(`${base}/usage/summary`, { since }, live).data?.total;
  return (
    <Stack gap={4}>
      <Toolbar>
        <Segmented
          label="Range"
          value={rangeName}
          onChange={setRangeName}
          options={[...RANGES].map(([value, { label }]) => ({ value, label }))}
        />
        <Spacer />
        <Segmented
          label="View"
          value={view}
          onChange={setView}
          options={[
            { value: 'charts', label: 'Charts' },
            { value: 'table', label: 'Table' },
          ]}
        />
      </Toolbar>
      <Totals total={total} />
      <Loaded query={periods}>
        {({ items }) => {
          const points = pointsOf(range, start, items);
          const busy = points.filter(({ requests, refused }) => requests + refused > 0);
          if (busy.length === 0)
            return (
              <Card>
                <Empty icon={ChartLine} title={`No requests in the last ${range.label}`}>
                  A request to your API shows here within seconds.
                </Empty>
              </Card>
            );
          if (view === 'table') return <Figures range={range} points={busy.toReversed()} />;
          const shared = { range, points, format: formatNumber, formatTick: formatCompact };
          return (
            <>
              <Chart {...shared} title={`Requests by the ${range.interval}`} shape="bars" series={REQUESTS} />
              <Grid min={340}>
                <Chart {...shared} title="Errors" shape="bars" series={ERRORS} />
                <Chart
                  range={range}
                  points={points}
                  title="Latency"
                  shape="lines"
                  series={LATENCY}
                  format={formatLatency}
                />
              </Grid>
            </>
          );
        }}
      </Loaded>
    </Stack>
  );
}

function Totals({ total }: { readonly total: Usage | undefined }): ReactNode {
  const shown = (figure: (usage: Usage) => string): string => (total ? figure(total) : '–');
  return (
    <Grid min={150}>
      <Stat
        label="Requests"
        value={shown(({ requests }) => formatNumber(requests))}
        hint={shown(({ refused }) => `${formatNumber(refused)} more refused`)}
      />
      <Stat
        label="Errors"
        value={shown(({ errors, requests }) => formatPercent(requests && errors / requests))}
        hint={shown(({ errors, serverErrors }) => `${formatNumber(serverErrors)} of ${formatNumber(errors)} were 5xx`)}
      />
      <Stat
        label="Median latency"
        value={shown(({ latencyMs }) => formatLatency(latencyMs.p50))}
        hint={shown(({ latencyMs }) => `p99 ${formatLatency(latencyMs.p99)}`)}
      />
      <Stat
        label="Job attempts"
        value={shown(({ jobs }) => formatNumber(jobs))}
        hint={shown(({ failedJobs }) => `${formatNumber(failedJobs)} failed`)}
      />
    </Grid>
  );
}

function Figures({ range, points }: { readonly range: Range; readonly points: readonly Point[] }): ReactNode {
  const columnsOf = (
    series: readonly Series[],
    format: (value: number) => string,
  ): { header: string; align: 'end'; cell: (point: Point) => string }[] =>
    series.map(({ key, label }) => ({
      header: label,
      align: 'end',
      cell: (point) => (point[key] === null ? '–' : format(point[key])),
    }));
  return (
    <Table
      label="Requests, errors and latency"
      rows={points}
      rowKey={({ start }) => String(start)}
      columns={[
        { header: range.interval === 'day' ? 'Day (UTC)' : 'Hour', cell: ({ start }) => periodName(range, start) },
        ...columnsOf([...REQUESTS, ...ERRORS], formatNumber),
        ...columnsOf(LATENCY, formatLatency),
      ]}
    />
  );
}

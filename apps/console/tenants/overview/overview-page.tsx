import { BookOpen, FileCode2, Table2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { useControl, useTenant } from '../../api/index.ts';
import {
  Alert,
  capitalised,
  Card,
  Copyable,
  Details,
  Empty,
  ErrorAlert,
  formatBytes,
  formatCompact,
  formatDuration,
  formatNumber,
  formatPercent,
  Grid,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  plural,
  Skeleton,
  Stat,
  Status,
  Table,
  Text,
  TextLink,
  Time,
  type Column,
} from '../../kit/index.ts';
import { useSchema } from '../../schema/live-schema.ts';
import { useSettings } from '../../settings/settings.ts';
import { useFirstKey } from '../first-key.ts';
import { FirstRequest } from './first-request.tsx';

const MODELS_SHOWN = 8;

interface UsageSummary {
  readonly tier: { readonly limits: Readonly<Record<'users' | 'storageBytes', number | null>> };
  readonly used: Readonly<Record<'users' | 'storageBytes', number>>;
  readonly storageMeasuredAt: string | null;
  readonly total: {
    readonly requests: number;
    readonly errors: number;
    readonly latencyMs: Readonly<Record<'p50' | 'p95', number | null>>;
  };
}

const MODEL_COLUMNS: readonly Column<OutlineModel>[] = [
  { header: 'Model', cell: ({ name }) => name },
  { header: 'Route', secondary: true, cell: ({ route }) => <Text mono tone="muted">{`/api/${route}`}</Text> },
  { header: 'Fields', align: 'end', cell: ({ fields }) => fields.length },
];

function Figures(): ReactNode {
  const summary = useControl<UsageSummary>(`${useTenant().base}/usage/summary`);
  if (!summary.data) return summary.error ? <ErrorAlert error={summary.error} /> : <Skeleton height={104} />;
  const { total, used, tier, storageMeasuredAt } = summary.data;
  const { p50, p95 } = total.latencyMs;
  const limit = (max: number | null, format: (amount: number) => string): string =>
    max === null ? 'No limit' : `of ${format(max)}`;
  return (
    <Grid min={160}>
      <Stat
        label="Requests this month"
        value={formatCompact(total.requests)}
        hint={total.requests > 0 ? `${formatPercent(total.errors / total.requests)} errors` : 'None yet'}
      />
      <Stat
        label="Median latency"
        value={p50 === null ? '—' : formatDuration(p50)}
        hint={p95 === null ? 'None yet' : `95% within ${formatDuration(p95)}`}
      />
      <Stat label="Users" value={formatNumber(used.users)} hint={limit(tier.limits.users, formatNumber)} />
      <Stat
        label="Storage"
        value={storageMeasuredAt ? formatBytes(used.storageBytes) : '—'}
        hint={storageMeasuredAt ? limit(tier.limits.storageBytes, formatBytes) : 'Not measured yet'}
      />
    </Grid>
  );
}

function Models({ models }: { readonly models: readonly OutlineModel[] }): ReactNode {
  const { href } = useTenant();
  const more = models.length > MODELS_SHOWN;
  return (
    <Card
      flush
      title="Models"
      footer={more && <TextLink to={href('data')}>All {plural(models.length, 'model')}</TextLink>}
    >
      <Table
        label="Models"
        columns={MODEL_COLUMNS}
        rows={models.slice(0, MODELS_SHOWN)}
        rowKey={({ name }) => name}
        to={({ route }) => href(`data/${route}`)}
      />
    </Card>
  );
}

function About(): ReactNode {
  const { tenant, href } = useTenant();
  return (
    <Card title="About">
      <Details
        items={[
          [
            'Schema',
            tenant.version > 0 ? (
              <TextLink key="v" to={href('deploys')}>
                Version {tenant.version}
              </TextLink>
            ) : (
              'None yet'
            ),
          ],
          tenant.fleet && ['Fleet', tenant.fleet],
          ['Mode', capitalised(tenant.mode)],
          ['Cluster', tenant.cluster],
          ['Tier', tenant.tier],
          ['Your role', capitalised(tenant.role)],
          ['Created', <Time key="at" absolute value={tenant.createdAt} />],
        ]}
      />
    </Card>
  );
}

export function OverviewPage(): ReactNode {
  const { tenant, canWrite, href } = useTenant();
  const schema = useSchema();
  const maintenance = useSettings().data?.maintenance.enabled;
  const welcome = useFirstKey(tenant)?.welcome;
  const serving = tenant.status === 'active';
  const write = canWrite && (
    <LinkButton variant="primary" to={href('schema')}>
      Write a schema
    </LinkButton>
  );
  return (
    <Page>
      <PageHeader
        title={tenant.name}
        badge={
          <Text size="sm" tone="muted" style={{ marginLeft: 8 }}>
            <Status value={tenant.status} />
          </Text>
        }
        description={<Copyable text={tenant.url} label="Copy the API's URL" />}
        actions={
          serving &&
          tenant.version > 0 && (
            <>
              <LinkButton icon={BookOpen} to={`${tenant.url}/docs`}>
                API reference
              </LinkButton>
              <LinkButton variant="primary" icon={Table2} to={href('data')}>
                Browse data
              </LinkButton>
            </>
          )
        }
      />
      {maintenance && (
        <Alert
          tone="warning"
          action={
            <LinkButton size="sm" to={href('settings/network')}>
              Settings
            </LinkButton>
          }
        >
          <strong>In maintenance.</strong> Its API answers 503.
        </Alert>
      )}
      {!welcome && tenant.version > 0 && <Figures />}
      <Loaded query={schema} skeleton={<Skeleton height={200} />}>
        {({ outline: { models } }) => (
          <>
            {models[0] ? (
              serving && <FirstRequest route={models[0].route} />
            ) : (
              <Empty icon={FileCode2} title="No models yet" action={write}>
                Each model of the schema becomes a table and a set of REST routes when you deploy it.
              </Empty>
            )}
            <Grid min={340} gap={6}>
              {models.length > 0 && <Models models={models} />}
              <About />
            </Grid>
          </>
        )}
      </Loaded>
    </Page>
  );
}

import type { ReactNode } from 'react';
import type { Feature, Quota, Tier } from '#tiers';
import { useControl, useTenant, WHOLE_LIST, type Page } from '../../api/index.ts';
import {
  Card,
  Details,
  formatBytes,
  formatNumber,
  Grid,
  Loaded,
  Progress,
  Row,
  Stack,
  Status,
  Text,
  Time,
} from '../../kit/index.ts';
import type { Backup } from '../backups/backup.ts';

interface Summary {
  readonly tier: Tier;
  readonly used: Partial<Record<Quota, number>>;
  readonly storageMeasuredAt: string | null;
}

const AMOUNTS: readonly (readonly [Quota, string])[] = [
  ['storageBytes', 'Rows'],
  ['fileBytes', 'Files'],
  ['users', 'Users'],
  ['webhooks', 'Webhooks'],
  ['domains', 'Custom domains'],
  ['backups', 'Backups'],
];

const RATES: readonly (readonly [Quota, string])[] = [
  ['requestsPerSecond', 'Requests a second'],
  ['concurrentRequests', 'Requests at once'],
  ['streams', 'Event streams'],
  ['queuedJobs', 'Waiting jobs'],
  ['concurrentJobs', 'Jobs at once'],
  ['mailsPerHour', 'Mails an hour'],
];

const FEATURES: Readonly<Record<Feature, string>> = {
  databaseMode: 'A database of its own',
  functions: 'Procedures',
  jobs: 'Jobs',
  webhooks: 'Webhooks',
  liveUpdates: 'Live updates',
  files: 'Files',
  import: 'Import',
  export: 'Export',
  backups: 'Backups',
  clone: 'Clones',
  customDomains: 'Custom domains',
  mcp: 'MCP',
};

const NEARLY_FULL = 0.8;

export function Limits(): ReactNode {
  const { base } = useTenant();
  const summary = useControl<Summary>(`${base}/usage/summary`);
  const backups = useControl<Page<Backup>>(`${base}/backups`, WHOLE_LIST).data?.items;
  const kept = backups?.filter(({ kind, status }) => kind !== 'before_restore' && status !== 'failed').length;
  return (
    <Loaded query={summary}>
      {({ tier, used, storageMeasuredAt }) => (
        <Stack gap={4}>
          <Card
            title={`What this tenant holds, on the tier ${tier.name}`}
            description={
              storageMeasuredAt ? (
                <>
                  Storage was measured <Time value={storageMeasuredAt} />.
                </>
              ) : (
                'Storage has not been measured yet.'
              )
            }
          >
            <Grid min={260}>
              {AMOUNTS.map(([quota, label]) => (
                <Meter
                  key={quota}
                  label={label}
                  used={(quota === 'backups' ? kept : used[quota]) ?? 0}
                  limit={tier.limits[quota]}
                  format={quota.endsWith('Bytes') ? formatBytes : formatNumber}
                />
              ))}
            </Grid>
          </Card>
          <Grid min={320}>
            <Card title="Rates" description="Past one of these the answer is 429, or the job waits.">
              <Details
                items={RATES.map(([quota, label]) => [
                  label,
                  tier.limits[quota] === null ? 'No limit' : formatNumber(tier.limits[quota]),
                ])}
              />
            </Card>
            <Card title="Features" description="Only the operator can change a tenant's tier.">
              <Grid min={170}>
                {(Object.keys(FEATURES) as Feature[]).map((feature) => (
                  <Status
                    key={feature}
                    value={feature}
                    tone={tier.features[feature] ? 'success' : 'neutral'}
                    label={FEATURES[feature] + (tier.features[feature] ? '' : ' (not included)')}
                  />
                ))}
              </Grid>
            </Card>
          </Grid>
        </Stack>
      )}
    </Loaded>
  );
}

function Meter({
  label,
  used,
  limit,
  format,
}: {
  label: string;
  used: number;
  limit: number | null;
  format: (amount: number) => string;
}): ReactNode {
  const share = limit === null ? 0 : used / Math.max(limit, 1);
  const tone = share >= 1 ? 'danger' : share >= NEARLY_FULL ? 'warning' : undefined;
  return (
    <Stack gap={2}>
      <Row justify="between" gap={2}>
        <Text strong>{label}</Text>
        <Text tone={tone ?? 'muted'} size="sm">
          {limit === null ? `${format(used)}, no limit` : `${format(used)} of ${format(limit)}`}
        </Text>
      </Row>
      <Progress label={label} value={Math.min(share, 1)} max={1} tone={tone} />
    </Stack>
  );
}

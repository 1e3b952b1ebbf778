import type { ReactNode } from 'react';
import { formatNumber, Progress, Stack, Status } from '../../kit/index.ts';

export interface Cluster {
  readonly id: string;
  readonly name: string;
  readonly address: string | null;
  readonly poolerAddress: string | null;
  readonly status: 'open' | 'closed' | 'draining';
  readonly reachable: boolean;
  readonly capacity: number | null;
  readonly tenants: number;
  readonly drainId: string | null;
  readonly createdAt: string;
}

interface Of {
  readonly cluster: Cluster;
}

const NEARLY_FULL = 0.9;

export function addressOf({ address }: Cluster): string {
  return address ?? "Terrace's own database server";
}

export function ClusterStatus({ cluster: { status, reachable } }: Of): ReactNode {
  if (!reachable) return <Status value="unreachable" tone="danger" />;
  return <Status value={status} tone={status === 'open' ? 'success' : undefined} />;
}

export function Occupancy({ cluster: { name, tenants, capacity } }: Of): ReactNode {
  if (capacity === null) return formatNumber(tenants);
  return (
    <Stack gap={1}>
      <span>
        {formatNumber(tenants)} of {formatNumber(capacity)}
      </span>
      <Progress
        label={`How full ${name} is`}
        value={tenants}
        max={capacity}
        tone={tenants >= capacity * NEARLY_FULL ? 'warning' : 'accent'}
      />
    </Stack>
  );
}

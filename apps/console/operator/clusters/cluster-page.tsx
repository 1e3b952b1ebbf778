import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { control, path, useControl } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  Confirm,
  Details,
  formatNumber,
  Grid,
  Loaded,
  Page,
  PageHeader,
  Stat,
  TextLink,
  Time,
  useParam,
  useLeave,
} from '../../kit/index.ts';
import { BUSY_MS, IDLE_MS } from '../operations/watch.ts';
import { ClusterDialog } from './cluster-dialog.tsx';
import { addressOf, ClusterStatus, type Cluster } from './cluster.tsx';
import { DrainDialog, DrainProgress } from './drain.tsx';

interface Examined extends Cluster {
  readonly health: {
    reachable: boolean;
    error?: string;
    version?: string;
    connections?: number;
    maxConnections?: number;
  };
}

export function ClusterPage(): ReactNode {
  const query = useControl<Examined>(path`/clusters/${useParams()['name'] ?? ''}`, undefined, {
    refetchInterval: (cluster) => (cluster?.status === 'draining' ? 3 * BUSY_MS : IDLE_MS),
  });
  return (
    <Page>
      <Loaded query={query}>{(cluster) => <ClusterView key={cluster.id} cluster={cluster} />}</Loaded>
    </Page>
  );
}

function ClusterView({ cluster }: { readonly cluster: Examined }): ReactNode {
  const { name, status, tenants, capacity, health } = cluster;
  const leavePage = useLeave();
  const [dialog, setDialog] = useState<'edit' | 'drain' | 'remove'>();
  const close = (): void => setDialog(undefined);
  const [watched] = useParam('drain');
  const drainId = cluster.drainId ?? watched;
  const remove = async (): Promise<void> => {
    await control.delete(path`/clusters/${name}`);
    await leavePage('/operator/clusters');
  };
  return (
    <>
      <PageHeader
        title={name}
        badge={<ClusterStatus cluster={cluster} />}
        actions={
          <>
            <Button onClick={() => setDialog('edit')}>Edit</Button>
            {tenants > 0 && status !== 'draining' && <Button onClick={() => setDialog('drain')}>Drain</Button>}
            {tenants === 0 && name !== 'default' && <Button onClick={() => setDialog('remove')}>Remove</Button>}
          </>
        }
      />
      {!health.reachable && (
        <Alert tone="danger" title="The server does not answer, so its tenants get 503">
          {health.error}
        </Alert>
      )}
      {drainId && <DrainProgress key={drainId} id={drainId} cluster={cluster} />}
      <Grid min={200}>
        <Stat
          label="Tenants"
          value={formatNumber(tenants)}
          hint={
            <>
              {capacity === null ? 'No limit.' : `Of at most ${formatNumber(capacity)}.`}{' '}
              {tenants > 0 && <TextLink to={path`/operator/tenants?cluster=${name}`}>List them</TextLink>}
            </>
          }
        />
        <Stat
          label="Connections"
          value={health.connections ?? '—'}
          hint={health.maxConnections && `Of at most ${formatNumber(health.maxConnections)}`}
        />
        <Stat label="PostgreSQL" value={health.version?.split(' ', 1)[0] ?? '—'} />
      </Grid>
      <Card>
        <Details
          items={[
            ['Address', addressOf(cluster)],
            ['Pooler', cluster.poolerAddress],
            ['Registered', <Time key="at" value={cluster.createdAt} absolute />],
          ]}
        />
      </Card>
      {dialog === 'edit' && <ClusterDialog cluster={cluster} onClose={close} />}
      {dialog === 'drain' && <DrainDialog cluster={cluster} onClose={close} />}
      {dialog === 'remove' && (
        <Confirm
          title={`Remove ${name}?`}
          confirm="Remove"
          danger
          success={`${name} is removed`}
          onClose={close}
          action={remove}
        >
          Terrace drops the database and the login that its schema-mode tenants shared, and forgets the server.
        </Confirm>
      )}
    </>
  );
}

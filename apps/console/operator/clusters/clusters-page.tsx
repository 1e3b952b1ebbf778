import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useControlList } from '../../api/index.ts';
import { Button, Page, PagedTable, PageHeader } from '../../kit/index.ts';
import { IDLE_MS } from '../operations/watch.ts';
import { ClusterDialog } from './cluster-dialog.tsx';
import { addressOf, ClusterStatus, Occupancy, type Cluster } from './cluster.tsx';

export function ClustersPage(): ReactNode {
  const list = useControlList<Cluster>('/clusters', undefined, { refetchInterval: IDLE_MS });
  const [registering, setRegistering] = useState(false);
  return (
    <Page>
      <PageHeader
        title="Clusters"
        description="The PostgreSQL servers that hold tenants. A new tenant goes to the open one that is emptiest."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setRegistering(true)}>
            Register cluster
          </Button>
        }
      />
      <PagedTable
        list={list}
        label="Clusters"
        rowKey={({ id }) => id}
        to={({ name }) => path`/operator/clusters/${name}`}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          { header: 'Status', cell: (cluster) => <ClusterStatus cluster={cluster} /> },
          { header: 'Address', secondary: true, cell: addressOf },
          { header: 'Pooler', secondary: true, cell: ({ poolerAddress }) => poolerAddress ?? '—' },
          { header: 'Tenants', width: 180, cell: (cluster) => <Occupancy cluster={cluster} /> },
        ]}
      />
      {registering && <ClusterDialog onClose={() => setRegistering(false)} />}
    </Page>
  );
}

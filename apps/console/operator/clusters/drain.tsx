import { useState, type ReactNode } from 'react';
import { control, path, useAction, useOperation, type Operation } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  Field,
  FormDialog,
  OperationProgress,
  PlainSelect,
  plural,
  Table,
  TextLink,
  useForm,
  useSetParams,
} from '../../kit/index.ts';
import { NameSelect } from '../name-select.tsx';
import { useRefreshWhenOver } from '../operations/watch.ts';
import type { Cluster } from './cluster.tsx';

interface Drained {
  readonly status: 'drained' | 'partial' | 'stopped';
  readonly moved: number;
  readonly remaining: number;
  readonly failures: readonly { readonly tenant: string; readonly error: { readonly detail: string } }[];
}

const ENDINGS = { drained: 'Drained', partial: 'Some tenants could not be moved', stopped: 'The drain was stopped' };

export function DrainDialog({
  cluster,
  onClose,
}: {
  readonly cluster: Cluster;
  readonly onClose: () => void;
}): ReactNode {
  const setParams = useSetParams();
  const [to, setTo] = useState('');
  const [concurrency, setConcurrency] = useState('2');
  const form = useForm(
    () =>
      control.post<Operation>(path`/clusters/${cluster.name}/drain`, {
        to: to || undefined,
        concurrency: Number(concurrency),
      }),
    { onSuccess: ({ id }) => setParams({ drain: id }) },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={`Drain ${cluster.name}`}
      description={`Moves its ${plural(cluster.tenants, 'tenant')} off while they serve requests, and leaves it closed.`}
      submit="Drain"
    >
      <Field label="Move them to" name="to">
        <NameSelect
          of="/clusters"
          except={cluster.name}
          none="Wherever there is most room"
          value={to}
          onChange={setTo}
        />
      </Field>
      <Field label="Tenants at once" name="concurrency">
        <PlainSelect options={['1', '2', '3', '4']} value={concurrency} onChange={setConcurrency} />
      </Field>
    </FormDialog>
  );
}

export function DrainProgress({ id, cluster }: { readonly id: string; readonly cluster: Cluster }): ReactNode {
  const operation = useOperation<Drained>(id).data;
  const stop = useAction(() => control.patch(path`/clusters/${cluster.name}`, { status: 'closed' }), {
    success: 'The drain stops after the moves that have begun',
  });
  useRefreshWhenOver(operation?.finishedAt === null);
  if (!operation) return null;
  if (!operation.result) {
    const action = cluster.status === 'draining' && (
      <Button size="sm" loading={stop.isPending} onClick={() => stop.mutate()}>
        Stop
      </Button>
    );
    return (
      <Card
        title={operation.error ? 'The drain failed' : stop.isSuccess ? 'Stopping the drain' : 'Draining'}
        actions={action}
      >
        <OperationProgress operation={operation} />
      </Card>
    );
  }
  const { status, moved, remaining, failures } = operation.result;
  return (
    <>
      <Alert tone={status === 'drained' ? 'success' : 'warning'} title={ENDINGS[status]}>
        {plural(moved, 'tenant')} moved{remaining > 0 ? `, ${remaining} still here. Drain it again to go on.` : '.'}
      </Alert>
      {failures.length > 0 && (
        <Table
          label="Failed moves"
          rows={failures}
          rowKey={({ tenant }) => tenant}
          columns={[
            {
              header: 'Tenant',
              cell: ({ tenant }) => <TextLink to={path`/operator/tenants/${tenant}`}>{tenant}</TextLink>,
            },
            { header: 'Why it stayed', cell: ({ error }) => error.detail },
          ]}
        />
      )}
    </>
  );
}

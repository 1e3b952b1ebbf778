import { useState, type ReactNode } from 'react';
import { control, mergePatch, path } from '../../api/index.ts';
import { Checkbox, Field, FormDialog, Input, Switch, useForm } from '../../kit/index.ts';
import type { Cluster } from './cluster.tsx';

interface ClusterDialogProps {
  /** Without one, it registers a cluster. */
  readonly cluster?: Cluster;
  readonly onClose: () => void;
}

export function ClusterDialog({ cluster, onClose }: ClusterDialogProps): ReactNode {
  const [name, setName] = useState('');
  const [url, setUrl] = useState('');
  const [poolerUrl, setPoolerUrl] = useState('');
  const [dropsPooler, setDropsPooler] = useState(false);
  const [capacity, setCapacity] = useState(String(cluster?.capacity ?? ''));
  // A drain leaves the cluster closed.
  const [open, setOpen] = useState(!cluster || cluster.status === 'open');
  // Setting the status would stop the drain.
  const isDraining = cluster?.status === 'draining';
  const settings = {
    url: url.trim() || undefined,
    poolerUrl: poolerUrl.trim() || undefined,
    capacity: capacity === '' ? null : Number(capacity),
    status: open ? 'open' : 'closed',
  };
  const [opened] = useState(settings);
  const changes = {
    ...mergePatch(opened, settings),
    ...(dropsPooler && { poolerUrl: null }),
    ...(isDraining && { status: undefined }),
  };
  const form = useForm(
    () =>
      cluster
        ? control.patch(path`/clusters/${cluster.name}`, changes)
        : control.post('/clusters', { name, ...settings }),
    { success: cluster ? 'Saved' : `${name} is registered` },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={cluster ? `Edit ${cluster.name}` : 'Register a cluster'}
      description={
        !cluster && 'A PostgreSQL server, of version 15 or later. Terrace connects before it records anything.'
      }
      submit={cluster ? 'Save' : 'Register'}
    >
      {!cluster && (
        <Field label="Name" name="name">
          <Input required placeholder="east" value={name} onChange={(event) => setName(event.target.value)} />
        </Field>
      )}
      {cluster?.address !== null && (
        <Field
          label={cluster ? 'New URL' : 'URL'}
          name="url"
          optional={cluster !== undefined}
          hint={
            cluster
              ? 'After a failover or a change of password.'
              : 'Of a login with CREATEDB and CREATEROLE. It is stored encrypted, and never shown again.'
          }
        >
          <Input
            mono
            required={!cluster}
            placeholder="postgres://terrace:password@db-east:5432/postgres"
            value={url}
            onChange={(event) => setUrl(event.target.value)}
          />
        </Field>
      )}
      <Field
        label={cluster?.poolerAddress ? 'New pooler URL' : 'Pooler URL'}
        name="poolerUrl"
        optional
        hint="PgBouncer in transaction mode, for the runtimes."
      >
        <Input mono disabled={dropsPooler} value={poolerUrl} onChange={(event) => setPoolerUrl(event.target.value)} />
      </Field>
      {cluster?.poolerAddress && (
        <Checkbox
          label={`Stop using the pooler at ${cluster.poolerAddress}`}
          checked={dropsPooler}
          onChange={setDropsPooler}
        />
      )}
      <Field label="Capacity" name="capacity" optional hint="In tenants. Without one it is never full.">
        <Input type="number" min={0} value={capacity} onChange={(event) => setCapacity(event.target.value)} />
      </Field>
      {!isDraining && (
        <Switch
          label="Open"
          hint="New tenants are placed on it. A closed one takes only those that you send there."
          checked={open}
          onChange={setOpen}
        />
      )}
    </FormDialog>
  );
}

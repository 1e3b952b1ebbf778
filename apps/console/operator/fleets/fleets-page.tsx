import { Boxes, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, useControlList } from '../../api/index.ts';
import {
  Badge,
  Button,
  Empty,
  Field,
  formatNumber,
  FormDialog,
  Input,
  Page,
  PagedTable,
  PageHeader,
  Time,
  useForm,
} from '../../kit/index.ts';
import { fleetPath, type FleetSummary } from './fleet.ts';

export function FleetsPage(): ReactNode {
  const list = useControlList<FleetSummary>('/fleets');
  const [creating, setCreating] = useState(false);
  return (
    <Page>
      <PageHeader
        title="Fleets"
        description="Tenants that share one schema. A rollout changes them all, by waves."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
            Create fleet
          </Button>
        }
      />
      <PagedTable
        list={list}
        label="Fleets"
        rowKey={({ id }) => id}
        to={({ name }) => fleetPath(name)}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          { header: 'Schema', cell: ({ version }) => (version > 0 ? `Version ${version}` : 'None yet') },
          { header: 'Members', align: 'end', cell: ({ members }) => formatNumber(members) },
          {
            header: 'Behind',
            align: 'end',
            cell: ({ behind }) => (behind > 0 ? <Badge tone="warning">{formatNumber(behind)}</Badge> : '—'),
          },
          { header: 'Created', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
        ]}
        empty={
          <Empty icon={Boxes} title="No fleets yet">
            If each of your customers has a tenant, put them in a fleet, and deploy to all of them at once.
          </Empty>
        }
      />
      {creating && <CreateDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

function CreateDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const [name, setName] = useState('');
  const form = useForm(() => control.post('/fleets', { name }), { onSuccess: () => navigate(fleetPath(name)) });
  return (
    <FormDialog form={form} onClose={onClose} size="sm" title="Create a fleet" submit="Create">
      <Field label="Name" name="name" hint="Lower-case letters, digits, hyphens and underscores.">
        <Input required placeholder="shops" value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
    </FormDialog>
  );
}

import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, path, useControlList } from '../../api/index.ts';
import {
  Button,
  Field,
  formatBytes,
  formatNumber,
  FormDialog,
  Input,
  Page,
  PagedTable,
  PageHeader,
  Text,
  TextLink,
  useForm,
} from '../../kit/index.ts';
import { NameSelect } from '../name-select.tsx';
import { FEATURES, type Tier } from './tier.ts';

function limit(value: number | null, format: (value: number) => string = formatNumber): ReactNode {
  return value === null ? <Text tone="muted">No limit</Text> : format(value);
}

export function TiersPage(): ReactNode {
  const list = useControlList<Tier>('/tiers');
  const [creating, setCreating] = useState(false);
  return (
    <Page>
      <PageHeader
        title="Tiers"
        description="What features a tenant has, and how much it may use."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
            Create tier
          </Button>
        }
      />
      <PagedTable
        list={list}
        label="Tiers"
        rowKey={({ name }) => name}
        to={({ name }) => path`/operator/tiers/${name}`}
        columns={[
          { header: 'Name', cell: ({ name }) => name },
          { header: 'Description', secondary: true, cell: ({ description }) => description || '—' },
          {
            header: 'Features',
            secondary: true,
            align: 'end',
            cell: ({ features }) =>
              `${Object.values(features).filter(Boolean).length} of ${Object.keys(FEATURES).length}`,
          },
          { header: 'Requests/s', align: 'end', cell: ({ limits }) => limit(limits.requestsPerSecond) },
          {
            header: 'Storage',
            secondary: true,
            align: 'end',
            cell: ({ limits }) => limit(limits.storageBytes, formatBytes),
          },
          { header: 'Users', secondary: true, align: 'end', cell: ({ limits }) => limit(limits.users) },
          {
            header: 'Tenants',
            align: 'end',
            cell: ({ name, tenants }) => (
              <TextLink to={path`/operator/tenants?tier=${name}`}>{formatNumber(tenants)}</TextLink>
            ),
          },
        ]}
      />
      {creating && <CreateDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

function CreateDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const [name, setName] = useState('');
  const [from, setFrom] = useState('free');
  const form = useForm(() => control.post('/tiers', { name, from }), {
    onSuccess: () => navigate(path`/operator/tiers/${name}`),
  });
  return (
    <FormDialog form={form} onClose={onClose} size="sm" title="Create a tier" submit="Create">
      <Field label="Name" name="name" hint="Lower-case letters, digits and hyphens.">
        <Input required placeholder="pro" value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
      <Field label="Start from" name="from" hint="Its features and limits are copied, for you to change next.">
        <NameSelect of="/tiers" value={from} onChange={setFrom} />
      </Field>
    </FormDialog>
  );
}

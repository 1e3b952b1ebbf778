import { ArchiveRestore, Download, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { saveFrom, useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  Confirm,
  Empty,
  Field,
  formatNumber,
  FormDialog,
  Input,
  Menu,
  MenuItem,
  MenuSeparator,
  PagedTable,
  plural,
  Row,
  Stack,
  Text,
  TextLink,
  Time,
  TypeToConfirm,
  useForm,
} from '../../kit/index.ts';
import { nameOf, type Artifact } from './artifact.ts';
import { RestoreDialog } from './restore-dialog.tsx';

const KINDS = { model: 'Dropped model', field: 'Dropped field', values: 'Values before a conversion' };

export function ArtifactsTab(): ReactNode {
  const { base, admin, href, canWrite } = useTenant();
  const list = useControlList<Artifact>(`${base}/artifacts`);
  const [restoring, setRestoring] = useState<Artifact>();
  const [purging, setPurging] = useState<Artifact | 'old'>();
  const close = (): void => setPurging(undefined);
  const actions = (artifact: Artifact): ReactNode => (
    <Menu label={`Actions for ${nameOf(artifact)}`}>
      <MenuItem icon={ArchiveRestore} onSelect={() => setRestoring(artifact)}>
        Restore…
      </MenuItem>
      <MenuItem icon={Download} onSelect={() => saveFrom(`${base}/artifacts/${artifact.id}/export`)}>
        Download
      </MenuItem>
      <MenuSeparator />
      <MenuItem icon={Trash2} danger onSelect={() => setPurging(artifact)}>
        Purge…
      </MenuItem>
    </Menu>
  );
  return (
    <Stack gap={4}>
      {list.items.length > 0 && (
        <Row justify="between" wrap>
          <Text tone="muted">
            A drop only hides data. It stays here, and counts as storage, until it is purged or rolled back to.
          </Text>
          {canWrite && <Button onClick={() => setPurging('old')}>Purge by age…</Button>}
        </Row>
      )}
      <PagedTable
        list={list}
        label="Dropped data"
        rowKey={({ id }) => id}
        columns={[
          { header: 'Name', cell: (row) => <Text mono>{nameOf(row)}</Text> },
          { header: 'Kind', secondary: true, cell: ({ kind }) => KINDS[kind] },
          { header: 'Rows', align: 'end', cell: ({ rows }) => formatNumber(rows) },
          {
            header: 'Hidden by',
            cell: ({ version }) => <TextLink to={href(`deploys/versions/${version}`)}>Version {version}</TextLink>,
          },
          { header: 'When', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
          canWrite && { header: 'Actions', hideHeader: true, align: 'end', cell: actions },
        ]}
        empty={
          <Empty icon={ArchiveRestore} title="No dropped data">
            When a deploy drops a model or a field, its data is kept here until you purge it.
          </Empty>
        }
      />
      {restoring && <RestoreDialog artifact={restoring} onClose={() => setRestoring(undefined)} />}
      {purging === 'old' && <PurgeOldDialog onClose={close} />}
      {typeof purging === 'object' && (
        <Confirm
          title={`Purge ${nameOf(purging)}?`}
          confirm="Purge"
          danger
          typed={nameOf(purging)}
          success="Purged"
          onClose={close}
          action={() => admin.delete(`/artifacts/${purging.id}`)}
        >
          Its data in {plural(purging.rows, 'row')} is deleted for good. No rollback brings it back.
        </Confirm>
      )}
    </Stack>
  );
}

function PurgeOldDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const { admin, slug } = useTenant();
  const [days, setDays] = useState('30');
  const [typed, setTyped] = useState('');
  const form = useForm(() => admin.delete<{ purged: Artifact[] }>('/artifacts', { query: { olderThanDays: days } }), {
    success: ({ purged }) => (purged.length > 0 ? `Purged ${plural(purged.length, 'item')}` : 'Nothing was that old'),
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Purge by age"
      description="The data is deleted for good. No rollback brings it back."
      submit="Purge"
      danger
      disabled={typed !== slug}
    >
      <Field label="Dropped at least this many days ago" name="olderThanDays">
        <Input type="number" min={0} required value={days} onChange={(event) => setDays(event.target.value)} />
      </Field>
      <TypeToConfirm name={slug} value={typed} onChange={setTyped} />
    </FormDialog>
  );
}

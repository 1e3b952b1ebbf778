import { ArchiveRestore, Braces, CopyPlus, Ellipsis, Trash2 } from 'lucide-react';
import { useEffect, useId, useState, type ReactNode } from 'react';
import type { Location } from 'react-router';
import type { OutlineModel } from '#codegen';
import { ApiError, useAction } from '../../api/index.ts';
import {
  Alert,
  Button,
  Confirm,
  Empty,
  ErrorState,
  Menu,
  MenuItem,
  plural,
  Sheet,
  Skeleton,
  Spacer,
  Stack,
  Tabs,
  Text,
  toast,
  useSetParams,
  useUnsavedGuard,
} from '../../kit/index.ts';
import { DeletionEffects } from '../bulk/deletion-effects.tsx';
import { useData } from '../data-access.ts';
import { describe, keyLabel, nameOf } from '../models/label.ts';
import { idOf, recordApiPath } from '../models/record-id.ts';
import { RequestDialog } from '../request/request-dialog.tsx';
import { useIsSlow } from '../use-is-slow.ts';
import { useWritten } from '../use-pages.ts';
import { isEditable } from '../values/changes.ts';
import type { View } from '../view/view.ts';
import { FieldValues } from './field-value.tsx';
import { HistoryTab } from './history-tab.tsx';
import { RecordForm } from './record-form.tsx';
import { incomingRelations, RelatedTab } from './related-tab.tsx';
import { isStale, useRecordEdit } from './use-record-edit.ts';
import { useRecord, type Version } from './use-record.ts';

interface Props {
  readonly model: OutlineModel;
  readonly id: string;
  readonly view: View;
}

const CLOSED = { record: null, tab: null };

/** Another tab of the same record keeps the edits. */
export function leavesRecord(from: Location, to: Location): boolean {
  const [before, after] = [new URLSearchParams(from.search), new URLSearchParams(to.search)];
  return (
    from.pathname !== to.pathname ||
    ['record', 'new', 'as', 'trash'].some((name) => before.get(name) !== after.get(name))
  );
}

export function RecordPanel(props: Props): ReactNode {
  const { model, id, view } = props;
  const { data, error, refetch } = useRecord(model, id, view.trash);
  const setParams = useSetParams();
  const isSlow = useIsSlow();
  if (data) return <OpenRecord {...props} opened={data} />;
  const isMissing = error instanceof ApiError && error.code === 'not_found';
  return (
    <Sheet
      open={isSlow || error !== null}
      title={`${model.name} ${id}`}
      onClose={() => setParams(CLOSED, { push: true })}
    >
      {isMissing ? (
        <MissingRecord {...props} />
      ) : error ? (
        <ErrorState error={error} retry={refetch} />
      ) : (
        <Skeleton lines={8} />
      )}
    </Sheet>
  );
}

function MissingRecord({ model, view }: Props): ReactNode {
  const { caller } = useData();
  const setParams = useSetParams();
  const elsewhere = model.softDelete && (
    <Button onClick={() => setParams({ trash: view.trash ? null : 'true' })}>
      {view.trash ? 'Look among the live records' : 'Look in the trash'}
    </Button>
  );
  return (
    <Empty title={`There is no such ${model.name}`} action={elsewhere}>
      {caller === undefined ? 'It may have been deleted.' : 'It was deleted, or this caller may not read it.'}
    </Empty>
  );
}

function OpenRecord({ model, id, view, opened }: Props & { readonly opened: Version }): ReactNode {
  const { catalog, client, canWrite } = useData();
  const [formId, setParams, written] = [useId(), useSetParams(), useWritten()];
  const edit = useRecordEdit(model, opened);
  const [dialog, setDialog] = useState<'delete' | 'request'>();
  const [isGone, setGone] = useState(false);
  const guard = useUnsavedGuard(
    edit.changed.length > 0 && !isGone,
    (from, to) => leavesRecord(from, to) || (edit.isUploading && from.search !== to.search),
  );
  const { record, etag } = edit.base ?? opened;
  const isOpen = canWrite && !view.trash;
  const editable = model.fields.filter((field) => isOpen && isEditable(field, false));
  const close = (): void => setParams(CLOSED, { push: true });

  // A save can change the key.
  const currentId = idOf(model, record);
  useEffect(() => {
    if (currentId !== id) setParams({ record: currentId });
  }, [currentId, id, setParams]);

  const restore = useAction(() => client.fetch('POST', recordApiPath(model, id, 'restore')), {
    success: `${model.name} restored`,
    onSuccess: () => void written.anything().then(close),
  });

  async function save(): Promise<void> {
    const saved = edit.changed.length > 0 && (await edit.save());
    if (saved) toast.success(`${model.name} saved`);
  }

  async function remove(): Promise<void> {
    await client
      .fetch('DELETE', recordApiPath(model, id), { headers: { 'if-match': etag } })
      .catch(async (error: unknown) => {
        if (!isStale(error)) throw error;
        await edit.catchUp();
        throw new Error(
          'It was not deleted, since someone has just changed it. Cancel to see how, or delete it anyway.',
        );
      });
    setGone(true);
    await written.anything();
    close();
  }

  const fields = (
    <Stack gap={5}>
      {view.trash && <Alert tone="warning">This record is in the trash.</Alert>}
      <FieldValues model={model} record={record} fields={model.fields.filter((field) => !editable.includes(field))} />
      {isOpen && <RecordForm id={formId} model={model} fields={editable} edit={edit} onSubmit={() => void save()} />}
    </Stack>
  );
  const hasRelated = !view.trash && incomingRelations(model).length > 0;
  const footer = (
    <>
      <Menu align="start" trigger={<Button icon={Ellipsis}>Actions</Button>}>
        <MenuItem icon={Braces} onSelect={() => setDialog('request')}>
          Copy request
        </MenuItem>
        {isOpen && (
          <>
            <MenuItem icon={CopyPlus} onSelect={() => setParams({ ...CLOSED, new: 'true', from: id }, { push: true })}>
              Duplicate
            </MenuItem>
            <MenuItem icon={Trash2} danger onSelect={() => setDialog('delete')}>
              Delete
            </MenuItem>
          </>
        )}
      </Menu>
      {edit.changed.length > 0 && (
        <Text tone="muted" size="sm">
          {plural(edit.changed.length, 'unsaved change')}
        </Text>
      )}
      <Spacer />
      <Button onClick={close}>Close</Button>
      {isOpen && (
        <Button
          variant="primary"
          disabled={edit.changed.length === 0}
          loading={edit.isSaving}
          onClick={() => {
            setParams({ tab: null });
            void save();
          }}
        >
          Save
        </Button>
      )}
      {canWrite && view.trash && (
        <Button variant="primary" icon={ArchiveRestore} loading={restore.isPending} onClick={() => restore.mutate()}>
          Restore
        </Button>
      )}
    </>
  );

  return (
    <Sheet
      title={describe(catalog, model, record)}
      description={nameOf(model, record) && `${model.name} ${keyLabel(model, record)}`}
      footer={footer}
      onClose={close}
    >
      <Tabs
        label="Parts of the record"
        tabs={[
          { value: 'fields', label: 'Fields', content: fields },
          ...(hasRelated
            ? [{ value: 'related', label: 'Related', content: <RelatedTab model={model} record={record} /> }]
            : []),
          ...(model.audit
            ? [{ value: 'history', label: 'History', content: <HistoryTab model={model} id={id} /> }]
            : []),
        ]}
      />
      {guard}
      {dialog === 'request' && <RequestDialog model={model} view={view} id={id} onClose={() => setDialog(undefined)} />}
      {dialog === 'delete' && (
        <Confirm
          title={`Delete this ${model.name}?`}
          confirm="Delete"
          danger
          success={`${model.name} deleted`}
          action={remove}
          onClose={() => setDialog(undefined)}
        >
          <DeletionEffects model={model} isFinal={!model.softDelete} />
        </Confirm>
      )}
    </Sheet>
  );
}

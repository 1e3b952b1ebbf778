import { ArchiveRestore, Download, Pencil, Trash2, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { ApiError, useAction } from '../../api/index.ts';
import { Button, Confirm, formatNumber, IconButton, plural, Spacer, Text, toast } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import styles from '../grid/toolbar.module.css';
import type { Selection } from '../grid/use-selection.ts';
import { ExportDialog } from '../transfer/export-dialog.tsx';
import { useWritten } from '../use-pages.ts';
import { isEditable } from '../values/changes.ts';
import { conditionParameters } from '../view/list-parameters.ts';
import { isNarrowed, type View } from '../view/view.ts';
import { deleting, purging, restoring, SELECTED_ROWS, updating, type Operation, type Scope } from './bulk-writes.ts';
import { DeletionEffects } from './deletion-effects.tsx';
import { UpdateDialog } from './update-dialog.tsx';

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly selection: Selection;
  readonly total: number | undefined;
  readonly hasMore: boolean;
}

interface Results {
  readonly results: readonly { readonly body: { readonly count?: unknown } }[];
}

export function BulkBar({ model, view, selection, total, hasMore }: Props): ReactNode {
  const { catalog, client, canWrite } = useData();
  const written = useWritten();
  const [dialog, setDialog] = useState<'update' | 'delete' | 'export'>();
  const onClose = (): void => setDialog(undefined);
  const { isAll } = selection;
  const ids = [...selection.ids];
  const scope: Scope = isAll ? { conditions: conditionParameters(catalog, model, view) } : { ids };
  const everything = ['all', total !== undefined && formatNumber(total), isNarrowed(view) && 'matching', 'records']
    .filter(Boolean)
    .join(' ');
  const subject = isAll ? everything : plural(ids.length, 'record');

  /** One batch is one transaction, so either all the records change or none does. */
  async function run(operations: readonly Operation[], done: string): Promise<void> {
    const { results } = await client.post<Results>('/batch', { operations }).catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
      throw new ApiError({ ...error.problem, detail: error.message.replace(/^Operation \d+: /, '') });
    });
    const counts = results.map(({ body }, index) => (operations[index]?.method === 'POST' ? 1 : Number(body.count)));
    toast.success(
      `${plural(
        counts.reduce((sum, count) => sum + count, 0),
        'record',
      )} ${done}`,
    );
    await written.anything();
    selection.clear();
  }

  const restore = useAction(() => run(restoring(model, ids), 'restored'));
  const isFinal = view.trash || !model.softDelete;
  const verb = view.trash ? 'Delete for good' : 'Delete';
  return (
    <div role="group" aria-label="Selection" className={styles.toolbar}>
      <IconButton icon={X} label="Clear the selection" onClick={selection.clear} />
      <Text strong>{isAll ? `Selected ${everything}` : `${formatNumber(ids.length)} selected`}</Text>
      {ids.length === SELECTED_ROWS && <Text tone="muted">, which is the most by hand</Text>}
      {!isAll && (hasMore || ids.length < (total ?? 0)) && (
        <Button variant="ghost" onClick={selection.selectAll}>
          Select {everything}
        </Button>
      )}
      <Spacer />
      {canWrite && !view.trash && model.fields.some((field) => isEditable(field, false) && !field.key) && (
        <Button icon={Pencil} onClick={() => setDialog('update')}>
          Update a field
        </Button>
      )}
      {canWrite && view.trash && !isAll && (
        <Button icon={ArchiveRestore} loading={restore.isPending} onClick={() => restore.mutate()}>
          Restore
        </Button>
      )}
      <Button icon={Download} onClick={() => setDialog('export')}>
        Export selected
      </Button>
      {canWrite && (
        <Button icon={Trash2} onClick={() => setDialog('delete')}>
          {verb}
        </Button>
      )}
      {dialog === 'export' && (
        <ExportDialog model={model} view={view} ids={isAll ? undefined : ids} onClose={onClose} />
      )}
      {dialog === 'update' && (
        <UpdateDialog
          model={model}
          subject={subject}
          onClose={onClose}
          update={(body) => run(updating(model, scope, body), 'updated')}
        />
      )}
      {dialog === 'delete' && (
        <Confirm
          title={`Delete ${subject}${view.trash ? ' for good' : ''}?`}
          confirm={verb}
          danger
          typed={isAll ? model.name : undefined}
          action={() => run((view.trash ? purging : deleting)(model, scope), 'deleted')}
          onClose={onClose}
        >
          <DeletionEffects model={model} isFinal={isFinal} />
        </Confirm>
      )}
    </div>
  );
}

import { useEffect, useId, useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Button, ErrorState, Sheet, Skeleton, toast, useSetParams, useUnsavedGuard } from '../../kit/index.ts';
import { fieldNamed } from '../models/catalog.ts';
import { idOf } from '../models/record-id.ts';
import { useIsSlow } from '../use-is-slow.ts';
import { duplicateOf, isEditable, type Edits } from '../values/changes.ts';
import type { View } from '../view/view.ts';
import { RecordForm } from './record-form.tsx';
import { leavesRecord } from './record-panel.tsx';
import { useRecordEdit } from './use-record-edit.ts';
import { useRecord } from './use-record.ts';

const CLOSED = { new: null, from: null };

/** A new record starts with the values that the grid is filtered to, so that it will be among its rows. */
export function presetsOf(model: OutlineModel, { filters }: View): Edits {
  const presets = filters.filter(({ path, operator }) => {
    const field = fieldNamed(model, path);
    return operator === 'eq' && field && !field.list && isEditable(field, true) && !field.generated;
  });
  return new Map(presets.map(({ path, value }) => [path, value]));
}

export function DuplicatePanel({ model, id }: { readonly model: OutlineModel; readonly id: string }): ReactNode {
  const { data, error } = useRecord(model, id, false);
  const setParams = useSetParams();
  const isSlow = useIsSlow();
  if (data) return <NewRecordPanel model={model} start={duplicateOf(model, data.record)} />;
  return (
    <Sheet
      open={isSlow || error !== null}
      title={`New ${model.name}`}
      onClose={() => setParams(CLOSED, { push: true })}
    >
      {error ? <ErrorState error={error} /> : <Skeleton lines={8} />}
    </Sheet>
  );
}

export function NewRecordPanel({ model, start }: { readonly model: OutlineModel; readonly start: Edits }): ReactNode {
  const [formId, setParams] = [useId(), useSetParams()];
  const edit = useRecordEdit(model, undefined, start);
  const [created, setCreated] = useState<string>();
  const fields = model.fields.filter((field) => isEditable(field, true));
  const isTouched = fields.some((field) => String(edit.draft(field) ?? '') !== String(start.get(field.name) ?? ''));
  const guard = useUnsavedGuard((isTouched || edit.isUploading) && created === undefined, leavesRecord);
  const close = (): void => setParams(CLOSED, { push: true });

  // Only after a render in which the guard is down.
  useEffect(() => {
    if (created !== undefined) setParams({ ...CLOSED, record: created });
  }, [created, setParams]);

  async function create(): Promise<void> {
    const record = await edit.save();
    if (!record) return;
    toast.success(`${model.name} created`);
    setCreated(idOf(model, record));
  }

  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="primary" type="submit" form={formId} loading={edit.isSaving}>
        Create {model.name}
      </Button>
    </>
  );
  // What the server will fill in comes last.
  const ordered = fields.toSorted((one, other) => Number(one.generated) - Number(other.generated));
  return (
    <Sheet title={`New ${model.name}`} description={model.doc} footer={footer} onClose={close}>
      <RecordForm id={formId} model={model} fields={ordered} edit={edit} onSubmit={() => void create()} />
      {guard}
    </Sheet>
  );
}

import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { fieldError } from '../../api/index.ts';
import { Field, FormDialog, Select, useFieldError, useForm } from '../../kit/index.ts';
import { FieldRow } from '../record/field-row.tsx';
import { STILL_UPLOADING } from '../record/use-record-edit.ts';
import { changesOf, isEditable, type Edits } from '../values/changes.ts';
import type { Values } from '../values/value-text.ts';

interface Props {
  readonly model: OutlineModel;
  /** Which records, in words. */
  readonly subject: string;
  readonly update: (body: Values) => Promise<void>;
  readonly onClose: () => void;
}

export function UpdateDialog({ model, subject, update, onClose }: Props): ReactNode {
  const fields = model.fields.filter((field) => isEditable(field, false) && !field.key);
  const [name, setName] = useState(fields[0]?.name ?? '');
  const [edits, setEdits] = useState<Edits>(new Map());
  const [isUploading, setUploading] = useState(false);
  const form = useForm(async () => {
    if (isUploading) throw fieldError(name, STILL_UPLOADING);
    const { body, errors } = changesOf(model, edits, 'many');
    const error = errors.get(name) ?? (Object.keys(body).length === 0 ? 'Give it a value.' : undefined);
    if (error) throw fieldError(name, error);
    await update(body);
  });
  return (
    <FormDialog
      form={form}
      title={`Update ${subject}`}
      description="If one record refuses the value, none is changed."
      submit="Update"
      onClose={onClose}
    >
      <Field label="Field">
        <Select
          value={name}
          onChange={({ target }) => {
            setName(target.value);
            setEdits(new Map());
            form.reset();
          }}
        >
          {fields.map((field) => (
            <option key={field.name}>{field.name}</option>
          ))}
        </Select>
      </Field>
      <NewValue key={name} {...{ model, name, edits, setEdits, setUploading }} />
    </FormDialog>
  );
}

interface ValueProps {
  readonly model: OutlineModel;
  readonly name: string;
  readonly edits: Edits;
  readonly setEdits: (change: (edits: Edits) => Edits) => void;
  readonly setUploading: (isUploading: boolean) => void;
}

function NewValue({ model, name, edits, setEdits, setUploading }: ValueProps): ReactNode {
  const error = useFieldError(name);
  const field = model.fields.find((each) => each.name === name);
  return (
    field && (
      <FieldRow
        model={model}
        field={field}
        drafts={{
          isNew: false,
          changed: [...edits.keys()],
          errors: new Map(error ? [[name, error]] : []),
          draft: (each) => edits.get(each.name),
          set: (each, draft) => setEdits((current) => new Map(current).set(each, draft)),
          setBusy: (_, isBusy) => setUploading(isBusy),
          undo: () => setEdits(() => new Map()),
        }}
      />
    )
  );
}

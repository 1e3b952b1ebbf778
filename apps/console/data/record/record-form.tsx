import { useEffect, useRef, type KeyboardEvent, type ReactNode } from 'react';
import type { OutlineField, OutlineModel } from '#codegen';
import { ErrorAlert } from '../../kit/index.ts';
import { FieldRow } from './field-row.tsx';
import { OvertakenAlert } from './overtaken-alert.tsx';
import styles from './record.module.css';
import type { RecordEdit } from './use-record-edit.ts';

interface Props {
  /** For a submit button that is outside the form. */
  readonly id: string;
  readonly model: OutlineModel;
  readonly fields: readonly OutlineField[];
  readonly edit: RecordEdit;
  readonly onSubmit: () => void;
}

export const FIRST_CONTROL =
  'input:not([aria-hidden], [hidden]), textarea, select, [aria-haspopup=dialog], [contenteditable=true]';

export function RecordForm({ id, model, fields, edit, onSubmit }: Props): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const { errors, failure, overtaken } = edit;
  const elsewhere = [...errors].filter(([name]) => !fields.some((field) => field.name === name));

  // The cause of a refusal may be far from the button that was pressed.
  const told = useRef(errors);
  useEffect(() => {
    const isNews = [...errors].some(([name, message]) => told.current.get(name) !== message);
    told.current = errors;
    const rows = [...(form.current?.querySelectorAll<HTMLElement>('[data-field]') ?? [])];
    const first = isNews ? rows.find(({ dataset }) => errors.has(dataset.field ?? '')) : undefined;
    first?.querySelector<HTMLElement>(FIRST_CONTROL)?.focus({ preventScroll: true });
    first?.scrollIntoView({ block: 'center' });
  }, [errors]);
  useEffect(() => {
    if (failure || overtaken) form.current?.firstElementChild?.scrollIntoView({ block: 'center' });
  }, [failure, overtaken]);

  function onKeyDownCapture(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    onSubmit();
  }

  return (
    <form
      ref={form}
      id={id}
      noValidate
      className={styles.form}
      onKeyDownCapture={onKeyDownCapture}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      <OvertakenAlert edit={edit} />
      {failure !== undefined && <ErrorAlert error={failure} />}
      {elsewhere.map(([name, message]) => (
        <ErrorAlert key={name} error={new Error(`${name}: ${message}`)} />
      ))}
      {fields.map((field) => (
        <FieldRow key={field.name} model={model} field={field} drafts={edit} />
      ))}
    </form>
  );
}

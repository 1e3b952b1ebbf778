import { Popover } from 'radix-ui';
import { useEffect, useId, useMemo, useRef, type ReactNode } from 'react';
import type { OutlineField, OutlineModel } from '#codegen';
import floating from '../../kit/floating.module.css';
import { Button, cx, ErrorAlert, Row, Skeleton, Spacer, Stack, Text } from '../../kit/index.ts';
import { FIRST_CONTROL, RecordForm } from '../record/record-form.tsx';
import { useRecordEdit } from '../record/use-record-edit.ts';
import { useRecord, type Version } from '../record/use-record.ts';
import styles from './toolbar.module.css';

interface Props {
  readonly model: OutlineModel;
  readonly id: string;
  readonly field: OutlineField;
  readonly anchorId: string;
  readonly onClose: () => void;
}

/** Edits one field over its cell. It reads the record anew, since a row may be old and a list has no ETags. */
export function CellEditor(props: Props): ReactNode {
  const { model, id, field, anchorId, onClose } = props;
  const { data, error } = useRecord(model, id, false);
  const isDirty = useRef(false);
  const anchor = useMemo(() => ({ current: document.getElementById(anchorId) ?? document.body }), [anchorId]);
  return (
    <Popover.Root open modal onOpenChange={onClose}>
      <Popover.Anchor virtualRef={anchor} />
      <Popover.Portal>
        <Popover.Content
          aria-label={`Edit ${field.name}`}
          className={cx(floating.floating, styles.cellEditor)}
          align="start"
          sideOffset={2}
          collisionPadding={8}
          onInteractOutside={(event) => isDirty.current && event.preventDefault()}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            anchor.current.closest<HTMLElement>('[role=grid]')?.focus({ preventScroll: true });
          }}
        >
          {data && <CellForm {...props} opened={data} onDirty={(value) => (isDirty.current = value)} />}
          {!data && (error ? <ErrorAlert error={error} /> : <Skeleton lines={3} />)}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

interface FormProps extends Props {
  readonly opened: Version;
  readonly onDirty: (isDirty: boolean) => void;
}

function CellForm({ model, field, opened, onDirty, onClose }: FormProps): ReactNode {
  const formId = useId();
  const edit = useRecordEdit(model, opened);
  useEffect(() => {
    onDirty(edit.changed.length > 0);
  });
  useEffect(() => {
    const control = document.getElementById(formId)?.querySelector<HTMLElement>(FIRST_CONTROL);
    control?.focus();
    if (control instanceof HTMLInputElement) control.select();
  }, [formId]);
  const save = (): void => void edit.save().then((saved) => saved && onClose());
  return (
    <Stack gap={3}>
      <RecordForm id={formId} model={model} fields={[field]} edit={edit} onSubmit={save} />
      <Row gap={2}>
        <Text tone="muted" size="sm">
          Ctrl+Enter saves
        </Text>
        <Spacer />
        <Button size="sm" onClick={onClose}>
          Cancel
        </Button>
        <Button size="sm" variant="primary" type="submit" form={formId} loading={edit.isSaving}>
          Save
        </Button>
      </Row>
    </Stack>
  );
}

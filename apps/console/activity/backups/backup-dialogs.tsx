import { useState, type ReactNode } from 'react';
import { useTenant, type Operation } from '../../api/index.ts';
import { Field, formatBytes, FormDialog, Input, Progress, useForm } from '../../kit/index.ts';

const ARCHIVE_TYPE = 'application/vnd.terrace.backup';

export function TakeDialog({
  onStarted,
  onClose,
}: {
  onStarted: (operation: Operation) => void;
  onClose: () => void;
}): ReactNode {
  const { admin } = useTenant();
  const [label, setLabel] = useState('');
  const form = useForm(async () => onStarted(await admin.post<Operation>('/backups', label.trim() ? { label } : {})));
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Back up now"
      description="Deploys wait until it has been taken."
      submit="Back up"
      size="sm"
    >
      <Field label="Label" name="label" optional>
        <Input placeholder="Before the import" value={label} onChange={({ target }) => setLabel(target.value)} />
      </Field>
    </FormDialog>
  );
}

export function UploadDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [file, setFile] = useState<File>();
  const [key, setKey] = useState('');
  const [label, setLabel] = useState('');
  const form = useForm(
    () =>
      admin.fetch('POST', '/backups/upload', {
        body: file,
        query: { label: label.trim() },
        headers: { 'content-type': ARCHIVE_TYPE, ...(key && { 'backup-key': key }) },
      }),
    { success: 'Backup uploaded' },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Upload a backup"
      description="It joins the list. Nothing changes until you restore it."
      submit="Upload"
    >
      <Field label="Archive">
        <Input type="file" required onChange={({ target }) => setFile(target.files?.[0])} />
      </Field>
      <Field label="Its key" hint="Not needed for a backup that this installation took of this tenant." optional>
        <Input
          mono
          autoComplete="off"
          placeholder="tbk_…"
          pattern="tbk_[\w\-]+"
          value={key}
          onChange={({ target }) => setKey(target.value.trim())}
        />
      </Field>
      <Field label="Label" name="label" optional>
        <Input value={label} onChange={({ target }) => setLabel(target.value)} />
      </Field>
      {form.pending && file && <Progress label={`Sending and checking ${formatBytes(file.size)}`} />}
    </FormDialog>
  );
}

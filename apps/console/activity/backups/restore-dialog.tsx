import { useState, type ReactNode } from 'react';
import { path, useTenant, type Operation } from '../../api/index.ts';
import {
  Alert,
  Checkbox,
  ChoiceCards,
  Field,
  formatDateTime,
  FormDialog,
  Input,
  Select,
  TypeToConfirm,
  useForm,
} from '../../kit/index.ts';
import { nameOf, type Backup } from './backup.ts';

interface Props {
  readonly backup: Backup;
  readonly onStarted: (operation: Operation) => void;
  readonly onClose: () => void;
}

export function RestoreDialog({ backup, onStarted, onClose }: Props): ReactNode {
  const { admin, slug, tenant } = useTenant();
  const [place, setPlace] = useState('new');
  const [newSlug, setNewSlug] = useState(`${slug.slice(0, 54)}-restored`);
  const [mode, setMode] = useState<string>(tenant.mode);
  const [typed, setTyped] = useState('');
  const [backupFirst, setBackupFirst] = useState(true);
  const [chosenPause, setPause] = useState<boolean>();
  const overwrite = place === 'here';
  const paused = chosenPause ?? (!overwrite || backup.contents?.tenantId !== tenant.id);
  const takenAt = formatDateTime(backup.contents?.takenAt ?? backup.createdAt);
  const form = useForm(async () => {
    const body = overwrite ? { overwrite, backupFirst, paused } : { slug: newSlug, mode, paused };
    onStarted(await admin.post<Operation>(path`/backups/${backup.id}/restore`, body));
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Restore a backup"
      description={`${nameOf(backup)}, taken ${takenAt}.`}
      submit={overwrite ? `Overwrite ${slug}` : 'Restore'}
      danger={overwrite}
      disabled={overwrite && typed !== slug}
    >
      <ChoiceCards
        label="Where"
        value={place}
        onChange={setPlace}
        options={[
          { value: 'new', label: 'As a new tenant', description: `${slug} stays as it is.` },
          { value: 'here', label: `Over ${slug}`, description: 'Its schema, rows, users and settings go back.' },
        ]}
      />
      {overwrite ? (
        <>
          <Alert tone="warning">
            Everything written since {takenAt} is lost, and so are the sessions and API keys that users have made since.
            Members and service keys stay.
          </Alert>
          <Checkbox
            label="Back up the present state first"
            hint="So that this can be undone."
            checked={backupFirst}
            onChange={setBackupFirst}
          />
        </>
      ) : (
        <>
          <Field label="Slug" name="slug">
            <Input required value={newSlug} onChange={({ target }) => setNewSlug(target.value)} />
          </Field>
          <Field label="Mode" name="mode">
            <Select value={mode} onChange={({ target }) => setMode(target.value)}>
              <option value="schema">A schema in a shared database</option>
              <option value="database">A database of its own</option>
            </Select>
          </Field>
        </>
      )}
      <Checkbox
        label="Pause webhooks and schedules"
        hint="Jobs that were waiting are dropped too, so that nothing acts twice."
        checked={paused}
        onChange={setPause}
      />
      {overwrite && <TypeToConfirm name={slug} value={typed} onChange={setTyped} />}
    </FormDialog>
  );
}

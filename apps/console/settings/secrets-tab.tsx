import { KeySquare, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useControlList, useTenant, WHOLE_LIST } from '../api/index.ts';
import {
  Button,
  Confirm,
  Empty,
  Field,
  FormDialog,
  Input,
  Menu,
  MenuItem,
  PagedTable,
  Section,
  Text,
  Textarea,
  Time,
  useForm,
} from '../kit/index.ts';

interface SecretEntry {
  readonly name: string;
  readonly updatedAt: string;
}

interface SetSecretProps {
  /** Of the secret to replace, or empty for a new one. */
  readonly name: string;
  readonly taken: readonly SecretEntry[];
  readonly onClose: () => void;
}

function SetSecret({ name: given, taken, onClose }: SetSecretProps): ReactNode {
  const { admin } = useTenant();
  const [name, setName] = useState(given);
  const [value, setValue] = useState('');
  const form = useForm(() => admin.post('/secrets', { name, value }), { success: `${name} is set` });
  const replacing = taken.some((secret) => secret.name === name);
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={given ? 'Replace a secret' : 'Add a secret'}
      submit={replacing ? 'Replace secret' : 'Add secret'}
    >
      <Field label="Name" name="name" hint={replacing && !given && 'This secret exists, and will be replaced.'}>
        <Input
          mono
          required
          readOnly={given !== ''}
          placeholder="PAYMENTS_API_KEY"
          value={name}
          onChange={(e) => setName(e.target.value)}
        />
      </Field>
      <Field label="Value" name="value" hint="It is stored encrypted, and never shown again.">
        <Textarea mono required autoComplete="off" value={value} onChange={(event) => setValue(event.target.value)} />
      </Field>
    </FormDialog>
  );
}

export function SecretsTab(): ReactNode {
  const { base, admin, canWrite } = useTenant();
  const list = useControlList<SecretEntry>(`${base}/secrets`, WHOLE_LIST);
  const [setting, setSetting] = useState<string>();
  const [deleting, setDeleting] = useState<string>();
  const add = canWrite && (
    <Button variant="primary" icon={Plus} onClick={() => setSetting('')}>
      Add secret
    </Button>
  );
  const actions = ({ name }: SecretEntry): ReactNode => (
    <Menu label={`Actions for ${name}`}>
      <MenuItem icon={Pencil} onSelect={() => setSetting(name)}>
        Replace
      </MenuItem>
      <MenuItem icon={Trash2} danger onSelect={() => setDeleting(name)}>
        Delete
      </MenuItem>
    </Menu>
  );
  return (
    <Section title="Secrets" description="Keys and passwords that the tenant's functions can read." actions={add}>
      <PagedTable
        label="Secrets"
        list={list}
        rowKey={({ name }) => name}
        columns={[
          { header: 'Name', cell: ({ name }) => <Text mono>{name}</Text> },
          { header: 'Last set', cell: ({ updatedAt }) => <Time value={updatedAt} /> },
          canWrite && { header: 'Actions', hideHeader: true, align: 'end', cell: actions },
        ]}
        empty={<Empty icon={KeySquare} title="No secrets" />}
      />
      {setting !== undefined && <SetSecret name={setting} taken={list.items} onClose={() => setSetting(undefined)} />}
      {deleting && (
        <Confirm
          danger
          title={`Delete ${deleting}?`}
          confirm="Delete secret"
          action={() => admin.delete(path`/secrets/${deleting}`)}
          onClose={() => setDeleting(undefined)}
        >
          Functions that read it will find nothing.
        </Confirm>
      )}
    </Section>
  );
}

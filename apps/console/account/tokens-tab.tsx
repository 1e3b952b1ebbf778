import { KeyRound, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { control, path, useControl, type Page } from '../api/index.ts';
import {
  Badge,
  Button,
  ChoiceCards,
  Code,
  Confirm,
  Empty,
  Field,
  FormDialog,
  Input,
  Loaded,
  Row,
  SecretDialog,
  Section,
  Select,
  Table,
  Text,
  Time,
  useForm,
} from '../kit/index.ts';

interface Token {
  readonly id: string;
  readonly name: string;
  readonly hint: string;
  readonly scopes: readonly string[];
  readonly expiresAt: string | null;
}

const LIFETIMES_DAYS = [7, 30, 90, 365];
const SCOPES = [
  { value: 'read', label: 'Read', description: 'Changes nothing.' },
  { value: 'write', label: 'Write', description: 'Also deploys and changes settings.' },
  { value: 'credentials', label: 'Credentials', description: 'Also invites members and makes lasting keys.' },
];

function CreateToken({ onClose }: { readonly onClose: () => void }): ReactNode {
  const [name, setName] = useState('');
  const [scope, setScope] = useState('write');
  const [days, setDays] = useState(90);
  const [token, setToken] = useState<string>();
  const form = useForm(async () => {
    const expiresAt = new Date(Date.now() + days * 86_400_000);
    setToken((await control.post<{ token: string }>('/account/tokens', { name, scopes: [scope], expiresAt })).token);
  });
  if (token) return <SecretDialog title="Your new token" label="Token" secret={token} onClose={onClose} />;
  return (
    <FormDialog keepOpen form={form} onClose={onClose} size="lg" title="Create a personal token" submit="Create token">
      <Field label="Name" name="name">
        <Input required placeholder="Deploys from CI" value={name} onChange={(event) => setName(event.target.value)} />
      </Field>
      <Field label="Scope">
        <ChoiceCards label="Scope" min={160} value={scope} onChange={setScope} options={SCOPES} />
      </Field>
      <Field label="Expires after" name="expiresAt">
        <Select value={days} onChange={(event) => setDays(Number(event.target.value))}>
          {LIFETIMES_DAYS.map((count) => (
            <option key={count} value={count}>
              {count} days
            </option>
          ))}
        </Select>
      </Field>
    </FormDialog>
  );
}

export function TokensTab(): ReactNode {
  const list = useControl<Page<Token>>('/account/tokens');
  const [creating, setCreating] = useState(false);
  const [revoking, setRevoking] = useState<Token>();
  const create = (
    <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
      Create token
    </Button>
  );
  return (
    <Section
      title="Personal tokens"
      description="They let the CLI and scripts act as you on the admin API."
      actions={create}
    >
      <Loaded query={list}>
        {({ items }) => (
          <Table
            label="Personal tokens"
            rows={items}
            rowKey={({ id }) => id}
            columns={[
              { header: 'Name', cell: ({ name }) => <Text strong>{name}</Text> },
              {
                header: 'Token',
                secondary: true,
                cell: ({ hint }) => (
                  <Text mono tone="muted">
                    {hint}
                  </Text>
                ),
              },
              {
                header: 'Scope',
                secondary: true,
                cell: ({ scopes }) => (
                  <Row gap={1}>
                    {scopes.map((scope) => (
                      <Badge key={scope}>{scope}</Badge>
                    ))}
                  </Row>
                ),
              },
              { header: 'Expires', cell: ({ expiresAt }) => <Time value={expiresAt} fallback="Never" /> },
              {
                header: 'Actions',
                hideHeader: true,
                align: 'end',
                cell: (token) => (
                  <Button size="sm" aria-label={`Revoke ${token.name}`} onClick={() => setRevoking(token)}>
                    Revoke
                  </Button>
                ),
              },
            ]}
            empty={
              <Empty icon={KeyRound} title="No personal tokens">
                The CLI reads one from <Code>TERRACE_TOKEN</Code>.
              </Empty>
            }
          />
        )}
      </Loaded>
      {creating && <CreateToken onClose={() => setCreating(false)} />}
      {revoking && (
        <Confirm
          danger
          title={`Revoke ${revoking.name}?`}
          confirm="Revoke token"
          action={() => control.delete(path`/account/tokens/${revoking.id}`)}
          onClose={() => setRevoking(undefined)}
        >
          Whatever uses it is refused at once.
        </Confirm>
      )}
    </Section>
  );
}

import { Plus, UsersRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { control, path, useControlList, useSession, type Account } from '../../api/index.ts';
import {
  Badge,
  Button,
  Checkbox,
  Confirm,
  Empty,
  Field,
  FormDialog,
  Input,
  Menu,
  MenuItem,
  Page,
  PagedTable,
  PageHeader,
  plural,
  Row,
  SearchInput,
  Spacer,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useForm,
  useParam,
} from '../../kit/index.ts';

interface Change {
  readonly verb: string;
  readonly consequence: string;
  readonly body: Partial<Account>;
  readonly danger?: boolean;
}

function changesFor({ operator, disabled, totpEnabled }: Account): Change[] {
  const changes: (Change | false)[] = [
    operator
      ? {
          verb: 'Remove operator role',
          body: { operator: false },
          consequence: 'It keeps the tenants that it is a member of.',
        }
      : {
          verb: 'Make operator',
          body: { operator: true },
          danger: true,
          consequence: 'It can then read and change every tenant, and the installation itself.',
        },
    totpEnabled && {
      verb: 'Turn off two-step sign-in',
      body: { totpEnabled: false },
      danger: true,
      consequence: 'Its password alone then signs it in. Make sure that its owner is the one who asked.',
    },
    disabled
      ? { verb: 'Enable', body: { disabled: false }, consequence: 'It can sign in again.' }
      : {
          verb: 'Disable',
          body: { disabled: true },
          danger: true,
          consequence: 'It is signed out, and cannot sign in. Its tenants go on being served.',
        },
  ];
  return changes.filter((change) => change !== false);
}

export function AccountsPage(): ReactNode {
  const ownId = useSession().account?.id;
  const [search, setSearch] = useParam('search');
  const [role, setRole] = useParam('role');
  const list = useControlList<Account>('/accounts', { search, role, count: true });
  const [creating, setCreating] = useState(false);
  const [asked, setAsked] = useState<Change & { account: Account }>();
  // An operator who locked themselves out would need the operator token to get back in.
  const actions = (account: Account): ReactNode =>
    account.id !== ownId && (
      <Menu label={`Actions for ${account.email}`}>
        {changesFor(account).map((change) => (
          <MenuItem key={change.verb} onSelect={() => setAsked({ ...change, account })}>
            {change.verb}…
          </MenuItem>
        ))}
      </Menu>
    );
  return (
    <Page>
      <PageHeader
        title="Accounts"
        description="The people who sign in to this console. Tenants' own users are apart."
        actions={
          <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
            Create account
          </Button>
        }
      />
      <Stack gap={3}>
        <Toolbar>
          <SearchInput label="Search by address" value={search} onChange={setSearch} />
          <Checkbox
            label="Only operators"
            checked={role === 'operator'}
            onChange={(checked) => setRole(checked ? 'operator' : '')}
          />
          <Spacer />
          <output>{list.total !== undefined && <Text tone="muted">{plural(list.total, 'account')}</Text>}</output>
        </Toolbar>
        <PagedTable
          list={list}
          label="Accounts"
          rowKey={({ id }) => id}
          columns={[
            {
              header: 'Address',
              cell: ({ id, email, operator }) => (
                <Row gap={2} wrap>
                  {email}
                  {operator && <Badge tone="accent">Operator</Badge>}
                  {id === ownId && <Badge>You</Badge>}
                </Row>
              ),
            },
            {
              header: 'Status',
              cell: ({ disabled, emailVerified }) => (
                <Status
                  value={disabled ? 'disabled' : emailVerified ? 'verified' : 'unverified'}
                  tone={disabled ? 'danger' : undefined}
                />
              ),
            },
            { header: 'Two-step', secondary: true, cell: ({ totpEnabled }) => (totpEnabled ? 'On' : 'Off') },
            { header: 'Last sign-in', secondary: true, cell: ({ lastLoginAt }) => <Time value={lastLoginAt} /> },
            { header: 'Created', secondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
            { header: 'Actions', hideHeader: true, align: 'end', cell: actions },
          ]}
          empty={<Empty icon={UsersRound} title={search || role ? 'No account matches' : 'No accounts yet'} />}
        />
      </Stack>
      {creating && <CreateDialog onClose={() => setCreating(false)} />}
      {asked && (
        <Confirm
          title={asked.account.email}
          confirm={asked.verb}
          danger={asked.danger}
          success="Saved"
          onClose={() => setAsked(undefined)}
          action={() => control.patch(path`/accounts/${asked.account.id}`, asked.body)}
        >
          {asked.consequence}
        </Confirm>
      )}
    </Page>
  );
}

function CreateDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const [email, setEmail] = useState('');
  const [password, setPassword] = useState('');
  const [operator, setOperator] = useState(false);
  const form = useForm(() => control.post('/accounts', { email, password: password || undefined, operator }), {
    success: `Created ${email}`,
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Create an account"
      description="This works also while signup is closed."
      submit="Create"
    >
      <Field label="E-mail address" name="email">
        <Input type="email" required value={email} onChange={(event) => setEmail(event.target.value)} />
      </Field>
      <Field
        label="Password"
        name="password"
        optional
        hint="Without one, its owner sets it from the sign-in page, as if it were forgotten."
      >
        <Input
          type="password"
          autoComplete="new-password"
          value={password}
          onChange={(event) => setPassword(event.target.value)}
        />
      </Field>
      <Checkbox
        label="Operator"
        hint="May read and change every tenant, and the installation itself."
        checked={operator}
        onChange={setOperator}
      />
    </FormDialog>
  );
}

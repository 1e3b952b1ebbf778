import { Download, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useOutline } from '../../access/lookups.ts';
import { UserPicker } from '../../access/user-picker.tsx';
import { saveFrom, useAction, useTenant } from '../../api/index.ts';
import {
  Alert,
  Button,
  formatNumber,
  LinkButton,
  Menu,
  MenuItem,
  SearchInput,
  Select,
  Toolbar,
  useParamHref,
  useSetParams,
} from '../../kit/index.ts';
import { AuditTable, OWN_MODELS } from './audit-table.tsx';
import { ClearFilters, FilterChip, TimeFilter, useFilters, type Filters } from './log-filters.tsx';
import { LogFrame } from './log-frame.tsx';

interface Verification {
  readonly ok: boolean;
  readonly checked: number;
  readonly unsealed: number;
  readonly fault: { readonly entryId: string | null; readonly reason: string; readonly message: string } | null;
}

const FILTERS = ['model', 'recordId', 'action', 'actor', 'actorType', 'requestId', 'since', 'until'];
const ACTIONS = ['create', 'update', 'delete', 'restore', 'purge', 'link', 'unlink', 'sign_in', 'sign_out'];
const ACTOR_TYPES = {
  user: 'Users',
  account: 'Members',
  service: 'Keys and functions',
  anonymous: 'Anonymous',
  operator: 'The operator',
};

export function AuditPage(): ReactNode {
  const { admin, base } = useTenant();
  const filters = useFilters(FILTERS);
  const verify = useAction(() => admin.post<Verification>('/audit/verify'));
  const save = (format: string): void =>
    saveFrom(`${base}/audit/export?${new URLSearchParams({ ...filters, format }).toString()}`);
  return (
    <LogFrame
      description="Every change to records, users and settings, sealed in a hash chain."
      actions={
        <>
          <Menu trigger={<Button icon={Download}>Export</Button>}>
            <MenuItem onSelect={() => save('csv')}>Matching entries as CSV</MenuItem>
            <MenuItem onSelect={() => save('jsonl')}>Matching entries as JSON Lines</MenuItem>
          </Menu>
          <Button icon={ShieldCheck} loading={verify.isPending} onClick={() => verify.mutate()}>
            Verify the chain
          </Button>
        </>
      }
    >
      {verify.data && <Outcome verification={verify.data} />}
      <AuditFilters filters={filters} />
      <AuditTable filters={filters} />
    </LogFrame>
  );
}

function Outcome({ verification: { checked, unsealed, fault } }: { readonly verification: Verification }): ReactNode {
  const paramHref = useParamHref();
  if (!fault) {
    return (
      <Alert tone="success" title="The log is intact">
        No entry was altered, removed or inserted. Checked: {formatNumber(checked)}.
        {unsealed > 0 && ` Too new to check: ${formatNumber(unsealed)}.`}
      </Alert>
    );
  }
  const canShow = fault.entryId !== null && fault.reason !== 'removed';
  return (
    <Alert
      tone="danger"
      title="The chain is broken"
      action={
        canShow && (
          <LinkButton size="sm" to={paramHref({ entry: fault.entryId })}>
            Show the entry
          </LinkButton>
        )
      }
    >
      {fault.message} Intact entries before it: {formatNumber(checked)}.
    </Alert>
  );
}

function AuditFilters({ filters }: { readonly filters: Filters }): ReactNode {
  const { model = '', recordId = '', action = '', actor = '', actorType = '' } = filters;
  const setParams = useSetParams();
  const models = useOutline()?.models.map(({ name }) => name) ?? [];
  const isUnlisted = model !== '' && !models.includes(model) && !OWN_MODELS.has(model);
  return (
    <Toolbar>
      <Select
        aria-label="Model"
        value={model}
        onChange={({ target }) => setParams({ model: target.value || null, recordId: null })}
      >
        <option value="">Any model</option>
        {[...models, ...(isUnlisted ? [model] : [])].map((name) => (
          <option key={name}>{name}</option>
        ))}
        <optgroup label="Terrace's own">
          {[...OWN_MODELS].map(([name, label]) => (
            <option key={name} value={name}>
              {label}
            </option>
          ))}
        </optgroup>
      </Select>
      {(model || recordId) && (
        <SearchInput
          label="Record id"
          placeholder="Record id"
          value={recordId}
          onChange={(id) => setParams({ recordId: id || null })}
        />
      )}
      <Select aria-label="Action" value={action} onChange={({ target }) => setParams({ action: target.value || null })}>
        <option value="">Any action</option>
        {[...new Set([...ACTIONS, action].filter(Boolean))].map((name) => (
          <option key={name} value={name}>
            {name.replaceAll('_', ' ')}
          </option>
        ))}
      </Select>
      <Select
        aria-label="Kind of actor"
        value={actorType}
        onChange={({ target }) => setParams({ actorType: target.value || null, actor: null })}
      >
        <option value="">Anyone</option>
        {Object.entries(ACTOR_TYPES).map(([type, label]) => (
          <option key={type} value={type}>
            {label}
          </option>
        ))}
      </Select>
      {actorType === 'user' ? (
        <UserPicker
          label="User"
          none="Any user"
          value={actor || null}
          onChange={(user) => setParams({ actor: user?.id ?? null })}
        />
      ) : (
        <FilterChip name="actor" label="Actor" />
      )}
      <TimeFilter />
      <FilterChip name="requestId" label="Request" />
      <ClearFilters filters={filters} />
    </Toolbar>
  );
}

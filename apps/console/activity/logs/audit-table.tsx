import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActorName, UserName } from '../../access/actor-name.tsx';
import { useOutline } from '../../access/lookups.ts';
import type { Actor } from '../../access/views.ts';
import { path, useControlList, useTenant } from '../../api/index.ts';
import { recordPath } from '../../data/paths.ts';
import {
  Badge,
  Details,
  Empty,
  LinkButton,
  PagedTable,
  Row,
  Stack,
  Text,
  TextLink,
  Time,
  useParamHref,
} from '../../kit/index.ts';
import { fieldChanges } from '../field-changes.ts';
import { FieldDiff } from '../field-diff.tsx';
import { EntrySheet } from './entry-sheet.tsx';
import type { Filters } from './log-filters.tsx';

interface Entry {
  readonly id: string;
  readonly at: string;
  readonly model: string;
  readonly recordId: string;
  readonly action: string;
  readonly actor: Actor;
  readonly requestId: string | null;
  readonly address: string | null;
  readonly before: unknown;
  readonly after: unknown;
}

/** What Terrace itself records, beside the models. */
export const OWN_MODELS = new Map([
  ['terrace.user', 'Users'],
  ['terrace.role', 'Roles'],
  ['terrace.grant', 'Grants'],
  ['terrace.settings', 'Settings'],
  ['terrace.backup', 'Backups'],
]);

const TONES = new Map<string, 'success' | 'info' | 'danger' | 'warning'>([
  ['create', 'success'],
  ['update', 'info'],
  ['delete', 'danger'],
  ['purge', 'danger'],
  ['restore', 'warning'],
  ['refresh_token_reused', 'warning'],
]);

const NAMED_FIELDS = 3;

export function AuditTable({ filters }: { readonly filters: Filters }): ReactNode {
  const log = `${useTenant().base}/audit`;
  const entries = useControlList<Entry>(log, { ...filters, limit: 50 });
  const paramHref = useParamHref();
  return (
    <>
      <PagedTable
        label="Audit entries"
        list={entries}
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ entry: id })}
        columns={[
          { header: 'When', cell: ({ at }) => <Time value={at} /> },
          { header: 'Action', cell: (entry) => <Action entry={entry} /> },
          { header: 'What', cell: (entry) => <Subject entry={entry} /> },
          { header: 'Fields', cell: (entry) => <Text tone="muted">{summaryOf(entry)}</Text>, secondary: true },
          { header: 'Who', cell: ({ actor }) => <ActorName actor={actor} />, secondary: true },
        ]}
        empty={
          Object.keys(filters).length > 0 ? (
            <Empty title="No entries match" />
          ) : (
            <Empty icon={ScrollText} title="Nothing has happened yet">
              Every change to a record or a user appears here, with who made it.
            </Empty>
          )
        }
      />
      <EntrySheet<Entry> log={log}>{(entry) => <EntryDetails entry={entry} />}</EntrySheet>
    </>
  );
}

function summaryOf({ before, after }: Entry): string {
  if (before === null || after === null) return '';
  const fields = fieldChanges(before, after).map(({ field }) => field.slice(0, 60));
  const more = fields.length - NAMED_FIELDS;
  return fields.slice(0, NAMED_FIELDS).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function Action({ entry: { action } }: { readonly entry: Entry }): ReactNode {
  return <Badge tone={TONES.get(action) ?? 'neutral'}>{action.replaceAll('_', ' ')}</Badge>;
}

function Subject({ entry: { model, recordId, action } }: { readonly entry: Entry }): ReactNode {
  const { href } = useTenant();
  const fields = useOutline()?.models.find(({ name }) => name === model)?.fields;
  // Where the key is a secret, the log has only its hash.
  const isReachable = fields?.every(({ key, pii, sensitive, writeOnly }) => !(key && (pii || sensitive || writeOnly)));
  const isGone = action === 'delete' || action === 'purge';
  if (model === 'terrace.user') return <UserName id={recordId} />;
  if (model === 'terrace.role')
    return <TextLink to={href(path`access/roles?open=${recordId}`)}>Role {recordId}</TextLink>;
  if (model === 'terrace.grant') return <TextLink to={href('access/roles?tab=grants')}>A grant</TextLink>;
  if (model === 'terrace.backup')
    return <TextLink to={href(path`activity/backups?backup=${recordId}`)}>A backup</TextLink>;
  if (model === 'terrace.settings') return 'Settings';
  const name = `${model} ${recordId.length > 40 ? `${recordId.slice(0, 40)}…` : recordId}`;
  return isReachable && !isGone ? <TextLink to={href(recordPath(model, recordId))}>{name}</TextLink> : name;
}

function EntryDetails({ entry }: { readonly entry: Entry }): ReactNode {
  const { href } = useTenant();
  const { at, model, recordId, actor, requestId, address, before, after } = entry;
  const filtered = (filters: Filters): string => href(`activity/audit?${new URLSearchParams(filters).toString()}`);
  return (
    <Stack gap={6}>
      <Details
        items={[
          [
            'What',
            <Row key="what" gap={2} wrap>
              <Action entry={entry} />
              <Subject entry={entry} />
            </Row>,
          ],
          ['Who', <ActorName key="who" actor={actor} />],
          ['When', <Time key="when" value={at} absolute />],
          address !== null && [
            'IP address',
            <Text key="address" mono>
              {address}
            </Text>,
          ],
          requestId !== null && [
            'Request',
            <Text key="request" mono>
              {requestId}
            </Text>,
          ],
        ]}
      />
      <FieldDiff before={before} after={after} />
      <Row gap={2} wrap>
        <LinkButton size="sm" to={filtered({ model, recordId })}>
          All of this record
        </LinkButton>
        <LinkButton size="sm" to={filtered({ actorType: actor.type, ...(actor.id !== null && { actor: actor.id }) })}>
          All by this actor
        </LinkButton>
        {requestId !== null && (
          <LinkButton size="sm" to={filtered({ requestId })}>
            All of this request
          </LinkButton>
        )}
      </Row>
    </Stack>
  );
}

import { useQuery } from '@tanstack/react-query';
import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActorName } from '../../access/actor-name.tsx';
import type { Actor, Member } from '../../access/views.ts';
import { control, path, useControl, useControlList, useTenant, WHOLE_LIST, type Page } from '../../api/index.ts';
import {
  Details,
  Empty,
  JsonBlock,
  LinkButton,
  PagedTable,
  Row,
  Select,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useParamHref,
  useSetParams,
} from '../../kit/index.ts';
import { EntrySheet } from './entry-sheet.tsx';
import { ClearFilters, FilterChip, TimeFilter, useFilters } from './log-filters.tsx';
import { LogFrame } from './log-frame.tsx';

interface Entry {
  readonly id: string;
  readonly at: string;
  /** A method and the template of a path. */
  readonly action: string;
  readonly actor: Actor;
  readonly input: unknown;
  readonly resultId: string | null;
  readonly status: number | null;
  readonly requestId: string;
  readonly address: string;
}

type Paths = Record<string, Record<string, { readonly summary: string }>>;

const FILTERS = ['actor', 'action', 'requestId', 'since', 'until'];
const OF_TENANT = '/v1/tenants/{slug}';

/** Each action in words: the first clause of what the admin API says of the route. */
function useActionNames(): ReadonlyMap<string, string> {
  const { data } = useQuery({
    queryKey: ['admin actions'],
    staleTime: Infinity,
    queryFn: async () =>
      Object.entries((await control.get<{ paths: Paths }>('/openapi.json')).paths).flatMap(([template, methods]) =>
        Object.entries(methods).map(
          ([method, { summary }]) =>
            [
              `${method.toUpperCase()} ${template}`,
              summary.split(/;|, (?:which|whose|but|with) /)[0] ?? summary,
            ] as const,
        ),
      ),
  });
  return new Map(data);
}

export function AdminPage(): ReactNode {
  const { base } = useTenant();
  const filters = useFilters(FILTERS);
  const { action = '', actor = '' } = filters;
  const setParams = useSetParams();
  const paramHref = useParamHref();
  const names = useActionNames();
  const members = useControl<Page<Member>>(`${base}/members`, WHOLE_LIST).data?.items ?? [];
  const entries = useControlList<Entry>(`${base}/activity`, { ...filters, limit: 50 });
  const offered = [...names].filter(
    ([each]) => each === action || (!each.startsWith('GET ') && each.includes(OF_TENANT)),
  );
  const nameOf = (entry: Entry): string => names.get(entry.action) ?? entry.action;
  return (
    <LogFrame description="Every change made through the console, the CLI and the admin API, with secrets left out.">
      <Toolbar>
        <Select
          aria-label="Action"
          style={{ maxWidth: '18rem' }}
          value={action}
          onChange={({ target }) => setParams({ action: target.value || null })}
        >
          <option value="">Any action</option>
          {offered
            .toSorted(([, one], [, other]) => one.localeCompare(other))
            .map(([each, name]) => (
              <option key={each} value={each}>
                {name}
              </option>
            ))}
        </Select>
        <Select aria-label="Member" value={actor} onChange={({ target }) => setParams({ actor: target.value || null })}>
          <option value="">Anyone</option>
          {members.map(({ id, email }) => (
            <option key={id} value={id}>
              {email ?? id}
            </option>
          ))}
          {actor && !members.some(({ id }) => id === actor) && <option>{actor}</option>}
        </Select>
        <TimeFilter />
        <FilterChip name="requestId" label="Request" />
        <ClearFilters filters={filters} />
      </Toolbar>
      <PagedTable
        label="Admin activity"
        list={entries}
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ entry: id })}
        columns={[
          { header: 'When', cell: ({ at }) => <Time value={at} /> },
          { header: 'Action', cell: nameOf },
          { header: 'Outcome', cell: ({ status }) => <Outcome status={status} /> },
          { header: 'Who', cell: (entry) => <ActorName actor={entry.actor} />, secondary: true },
        ]}
        empty={<Empty icon={ScrollText} title="No entries match" />}
      />
      <EntrySheet<Entry> log={`${base}/activity`}>
        {(entry) => <EntryDetails entry={entry} name={nameOf(entry)} />}
      </EntrySheet>
    </LogFrame>
  );
}

function Outcome({ status }: { readonly status: number | null }): ReactNode {
  if (status === null) return <Status value="unfinished" tone="warning" />;
  if (status >= 400)
    return <Status value="failed" tone="danger" label={`${status < 500 ? 'Refused' : 'Failed'} (${status})`} />;
  return <Status value={status === 202 ? 'started' : 'done'} tone="success" />;
}

function EntryDetails({ entry, name }: { readonly entry: Entry; readonly name: string }): ReactNode {
  const { href } = useTenant();
  const { at, action, actor, input, resultId, status, requestId, address } = entry;
  return (
    <Stack gap={6}>
      <Details
        items={[
          ['Action', name],
          [
            'Route',
            <Text key="route" mono>
              {action}
            </Text>,
          ],
          ['Outcome', <Outcome key="outcome" status={status} />],
          resultId !== null && [
            'Result',
            <Text key="result" mono>
              {resultId}
            </Text>,
          ],
          ['Who', <ActorName key="who" actor={actor} />],
          ['When', <Time key="when" value={at} absolute />],
          [
            'IP address',
            <Text key="address" mono>
              {address}
            </Text>,
          ],
          [
            'Request',
            <Text key="request" mono>
              {requestId}
            </Text>,
          ],
        ]}
      />
      <JsonBlock value={input} />
      <Row>
        <LinkButton size="sm" to={href(path`activity/audit?requestId=${requestId}`)}>
          What this request changed
        </LinkButton>
      </Row>
    </Stack>
  );
}

import { CalendarRange, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { Button, Field, formatDateTime, Input, Popover, Row, Stack, useParam, useSetParams } from '../../kit/index.ts';

const HOUR_MS = 3_600_000;
const RECENT = [
  ['Last hour', 1],
  ['Last day', 24],
  ['Last week', 24 * 7],
] as const;

export type Filters = Readonly<Record<string, string>>;

/** Those of the named parameters that the URL has. */
export function useFilters(names: readonly string[]): Filters {
  const [params] = useSearchParams();
  return Object.fromEntries([...params].filter(([name, value]) => names.includes(name) && value !== ''));
}

export function ClearFilters({ filters }: { readonly filters: Filters }): ReactNode {
  const setParams = useSetParams();
  const names = Object.keys(filters);
  if (names.length === 0) return null;
  return (
    <Button variant="ghost" onClick={() => setParams(Object.fromEntries(names.map((name) => [name, null])))}>
      Clear filters
    </Button>
  );
}

/** For a filter that a link sets, and that has no control of its own. */
export function FilterChip({ name, label }: { readonly name: string; readonly label: string }): ReactNode {
  const [value, setValue] = useParam(name);
  if (!value) return null;
  return (
    <Button icon={X} aria-label={`Remove the filter: ${label} ${value}`} onClick={() => setValue('')}>
      {label} {value.length > 12 ? `…${value.slice(-8)}` : value}
    </Button>
  );
}

export function TimeFilter(): ReactNode {
  const [since] = useParam('since');
  const [until] = useParam('until');
  const setParams = useSetParams();
  const words = [
    isTime(since) && `From ${formatDateTime(since)}`,
    isTime(until) && `${since ? 'to' : 'Until'} ${formatDateTime(until)}`,
  ];
  const input = (name: string, label: string, value: string): ReactNode => (
    <Field label={label}>
      <Input
        type="datetime-local"
        max="9999-12-31T23:59"
        value={localTime(value)}
        onChange={({ target }) =>
          setParams({ [name]: isTime(target.value) ? new Date(target.value).toISOString() : null })
        }
      />
    </Field>
  );
  return (
    <Popover
      label="Time range"
      trigger={<Button icon={CalendarRange}>{words.filter(Boolean).join(' ') || 'Any time'}</Button>}
    >
      <Stack gap={3}>
        <Row gap={1} wrap>
          {RECENT.map(([label, hours]) => (
            <Button
              key={label}
              size="sm"
              onClick={() => setParams({ since: new Date(Date.now() - hours * HOUR_MS).toISOString(), until: null })}
            >
              {label}
            </Button>
          ))}
        </Row>
        {input('since', 'From', since)}
        {input('until', 'Until', until)}
      </Stack>
    </Popover>
  );
}

function isTime(text: string): boolean {
  return !Number.isNaN(Date.parse(text));
}

function localTime(text: string): string {
  if (!isTime(text)) return '';
  const time = new Date(text);
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

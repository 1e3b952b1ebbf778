const LOCALE = 'en';
const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
const SPANS = [
  ['year', 365 * 86_400_000],
  ['month', 30 * 86_400_000],
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

const plain = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 2 });
const short = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat(LOCALE, { notation: 'compact', maximumFractionDigits: 1 });
const percent = new Intl.NumberFormat(LOCALE, { style: 'percent', maximumFractionDigits: 1 });
const relative = new Intl.RelativeTimeFormat(LOCALE);
const dateTime = new Intl.DateTimeFormat(LOCALE, { dateStyle: 'medium', timeStyle: 'medium', hourCycle: 'h23' });

export function formatNumber(value: number | bigint): string {
  return plain.format(value);
}

export function formatCompact(value: number | bigint): string {
  return compact.format(value);
}

export function formatPercent(fraction: number): string {
  return percent.format(fraction);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), BYTE_UNITS.length - 1);
  return `${short.format(bytes / 1024 ** power)} ${BYTE_UNITS[power]}`;
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${short.format(ms < 10 ? ms : Math.round(ms))} ms`;
  if (ms < 59_950) return `${short.format(ms / 1000)} s`;
  const seconds = Math.round(ms / 1000);
  const parts = [
    [Math.floor(seconds / 86_400), 'd'],
    [Math.floor(seconds / 3600) % 24, 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ] as const;
  const first = parts.findIndex(([count]) => count > 0);
  const shown = parts.slice(first, first + 2).filter(([count]) => count > 0);
  return shown.map((part) => part.join(' ')).join(' ');
}

export function timeTaken({ startedAt, finishedAt }: { startedAt: string | null; finishedAt: string | null }): string {
  return startedAt && finishedAt ? formatDuration(Date.parse(finishedAt) - Date.parse(startedAt)) : '—';
}

/** In the browser's time zone. What is no time is given back as it is. */
export function formatDateTime(time: string | number | Date): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : dateTime.format(date);
}

export function formatRelative(time: string, now: number): string {
  const distance = Date.parse(time) - now;
  if (Number.isNaN(distance)) return time;
  const span = SPANS.find(([, ms]) => Math.abs(distance) >= ms);
  // The two clocks differ a little, and what has just happened should not lie ahead.
  if (!span) return distance > 15_000 ? 'in under a minute' : 'just now';
  return relative.format(Math.round(distance / span[1]), span[0]);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The API words a field's fault to follow its name, as in "is required". Beside the field it stands alone. */
export function sentence(fault: string): string {
  const whole = /^(is|has|was|does) /.test(fault) ? `This ${fault}` : fault.replace(/^[a-z]+ /, capitalised);
  return /[.?!]$/.test(whole) ? whole : `${whole}.`;
}

export function shellWord(text: string): string {
  return `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

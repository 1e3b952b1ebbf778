import { useSyncExternalStore, type ReactNode } from 'react';
import { formatDateTime, formatRelative } from './format.ts';
import { Text } from './text.tsx';

const TICK_MS = 10_000;

function everyTick(notify: () => void): () => void {
  const timer = setInterval(notify, TICK_MS);
  return () => clearInterval(timer);
}

interface TimeProps {
  readonly value: string | null | undefined;
  readonly absolute?: boolean;
  /** What a missing value means, such as "Never". */
  readonly fallback?: string;
}

export function Time({ value, absolute, fallback = '—' }: TimeProps): ReactNode {
  const words = useSyncExternalStore(
    everyTick,
    () => value && (absolute ? formatDateTime(value) : formatRelative(value, Date.now())),
  );
  if (!value) return <Text tone="muted">{fallback}</Text>;
  return (
    <time dateTime={value} title={absolute ? value : formatDateTime(value)} style={{ whiteSpace: 'nowrap' }}>
      {words}
    </time>
  );
}

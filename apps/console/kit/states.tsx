import type { UseQueryResult } from '@tanstack/react-query';
import { CircleAlert, Inbox, RotateCw, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError, messageOf, type ProblemItem } from '../api/api-error.ts';
import { Alert } from './alert.tsx';
import { Button } from './button.tsx';
import styles from './states.module.css';
import { VisuallyHidden } from './text.tsx';

const ITEMS_SHOWN = 10;

/** Lines of text to come, or with `height` one block. */
export function Skeleton({ lines = 3, height }: { readonly lines?: number; readonly height?: number }): ReactNode {
  return (
    <output className={styles.skeleton} aria-busy>
      <VisuallyHidden>Loading</VisuallyHidden>
      {Array.from({ length: height ? 1 : lines }, (_, line) => (
        <i key={line} style={height ? { height } : { width: `${[92, 76, 84, 58][line % 4]}%` }} />
      ))}
    </output>
  );
}

interface EmptyProps {
  readonly icon?: LucideIcon;
  readonly title: ReactNode;
  readonly action?: ReactNode;
  readonly children?: ReactNode;
}

export function Empty({ icon: Icon = Inbox, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className={styles.empty}>
      <span className={styles.icon}>
        <Icon size={18} />
      </span>
      <div className={styles.title}>{title}</div>
      {children && <div className={styles.words}>{children}</div>}
      {action && <div className={styles.action}>{action}</div>}
    </div>
  );
}

function RequestId({ error }: { readonly error: unknown }): ReactNode {
  if (!(error instanceof ApiError) || !error.requestId) return null;
  return <div className={styles.request}>Request {error.requestId}</div>;
}

export function ErrorState({ error, retry }: { readonly error: unknown; readonly retry?: () => unknown }): ReactNode {
  const missing = error instanceof ApiError && error.status === 404;
  const action = retry && !missing && (
    <Button icon={RotateCw} onClick={() => void retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={CircleAlert} title={missing ? 'Not found' : 'This could not be loaded'} action={action}>
        {messageOf(error)}
        <RequestId error={error} />
      </Empty>
    </div>
  );
}

function placeOf({ row, line, field }: ProblemItem): string {
  const parts = [row !== undefined && `Row ${row}`, line !== undefined && `Line ${line}`, field].filter(Boolean);
  return parts.length > 0 ? `${parts.join(', ')}: ` : '';
}

export function ErrorAlert(props: { readonly error: unknown; readonly items?: readonly ProblemItem[] }): ReactNode {
  const { error, items = error instanceof ApiError ? error.errors : [] } = props;
  if (!error) return null;
  const message = messageOf(error);
  const listed = items.length === 1 && items.every((item) => message.includes(item.message)) ? [] : items;
  return (
    <Alert tone="danger">
      {message}
      {listed.length > 0 && (
        <ul>
          {listed.slice(0, ITEMS_SHOWN).map((item, index) => (
            <li key={index}>{placeOf(item) + item.message}</li>
          ))}
          {listed.length > ITEMS_SHOWN && <li>and {listed.length - ITEMS_SHOWN} more</li>}
        </ul>
      )}
      {error instanceof ApiError && error.status >= 500 && <RequestId error={error} />}
    </Alert>
  );
}

interface LoadedProps<T> {
  readonly query: UseQueryResult<T>;
  readonly skeleton?: ReactNode;
  readonly children: (data: T) => ReactNode;
}

/** What has loaded stays when a later refresh fails, and with it whatever is being typed. */
export function Loaded<T>({ query, skeleton = <Skeleton />, children }: LoadedProps<T>): ReactNode {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <ErrorState error={query.error} retry={query.refetch} /> : skeleton;
}

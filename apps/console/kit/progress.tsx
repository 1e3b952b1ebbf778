import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError } from '../api/api-error.ts';
import type { Operation } from '../api/types.ts';
import tones from './badge.module.css';
import type { Tone } from './badge.tsx';
import { cx } from './cx.ts';
import { formatNumber } from './format.ts';
import { Row, Spacer, Stack } from './layout.tsx';
import styles from './progress.module.css';
import { Spinner } from './spinner.tsx';
import { ErrorAlert } from './states.tsx';
import { Text } from './text.tsx';

interface ProgressProps {
  readonly label: string;
  /** Absent while it is not known. */
  readonly value?: number;
  readonly max?: number;
  readonly tone?: Tone;
}

export function Progress({ label, value, max = 1, tone = 'accent' }: ProgressProps): ReactNode {
  const percent = value === undefined ? undefined : Math.min(100, max > 0 ? (100 * value) / max : 0);
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuenow={percent && Math.round(percent)}
      className={cx(styles.track, tones[tone])}
    >
      <div className={cx(styles.bar, percent === undefined && styles.unknown)} style={{ width: `${percent ?? 30}%` }} />
    </div>
  );
}

interface OperationProgressProps {
  readonly operation: Operation | undefined;
  /** A form around it shows the failure. */
  readonly hideError?: boolean;
}

export function OperationProgress({ operation, hideError }: OperationProgressProps): ReactNode {
  if (!operation) return null;
  const { status, progress, error } = operation;
  if (error) return hideError ? null : <ErrorAlert error={new ApiError(error)} />;
  const done = status === 'succeeded';
  const message = done ? 'Done' : (progress?.message ?? (status === 'queued' ? 'Waiting for a worker' : 'Starting'));
  const { done: step, total } = progress ?? {};
  return (
    <Stack gap={2}>
      <Row>
        {done ? <CircleCheck size={16} color="var(--success)" /> : <Spinner label="" />}
        <output>{message}</output>
        <Spacer />
        {!done && step !== undefined && total !== undefined && (
          <Text tone="muted" size="sm" className={styles.count}>
            {formatNumber(step)} of {formatNumber(total)}
          </Text>
        )}
      </Row>
      <Progress label="Progress" value={done ? 1 : total ? (step ?? 0) / total : undefined} />
    </Stack>
  );
}

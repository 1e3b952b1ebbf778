import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { ApiError } from '../../api/index.ts';
import { Alert, ErrorState, Row, Skeleton, Spinner, Stack, Text, TextLink } from '../../kit/index.ts';
import { FILE_NAMES } from '../draft/release.ts';
import styles from './plan.module.css';

/** A plan reads every row that it touches, so it is made only when asked for. */
export const PLAN_QUERY = { gcTime: 0, retry: false, refetchOnWindowFocus: false, refetchOnReconnect: false } as const;

export function ReviewLayout({
  decision,
  children,
}: {
  readonly decision: ReactNode;
  readonly children: ReactNode;
}): ReactNode {
  return (
    <div className={styles.review}>
      <Stack gap={6}>{children}</Stack>
      <div className={styles.decision}>{decision}</div>
    </div>
  );
}

interface PlannedProps<Plan> {
  readonly query: UseQueryResult<Plan>;
  readonly editorUrl: string;
  readonly progress?: ReactNode;
  readonly children: (plan: Plan) => ReactNode;
}

/** Its children are mounted anew for each plan, so that no consent carries over. */
export function Planned<Plan>({ query, editorUrl, progress, children }: PlannedProps<Plan>): ReactNode {
  const { data, error, isFetching } = query;
  if (error && !isFetching) {
    const isInvalid = error instanceof ApiError && ['invalid_schema', 'invalid_functions'].includes(error.code);
    if (!isInvalid) return <ErrorState error={error} retry={() => void query.refetch()} />;
    return (
      <Alert tone="danger" title="The draft has errors">
        <ul className={styles.notes}>
          {error.errors.map(({ field, line = 1, column = 1, message }, index) => {
            const file = field === 'functions' ? field : 'source';
            return (
              <li key={index}>
                <TextLink to={`${editorUrl}?file=${file}&at=${line}:${column}`}>
                  {FILE_NAMES[file]}:{line}
                </TextLink>{' '}
                {message}
              </li>
            );
          })}
        </ul>
      </Alert>
    );
  }
  if (data !== undefined && !isFetching) return children(data);
  return (
    <Stack gap={4}>
      {progress ?? (
        <Row gap={2}>
          <Spinner />
          <Text tone="muted">Trying the plan against the rows. Nothing is changed.</Text>
        </Row>
      )}
      <Skeleton lines={5} />
    </Stack>
  );
}

import type { UseQueryResult } from '@tanstack/react-query';
import { useCallback, useState } from 'react';
import { ApiError } from './api-error.ts';
import { path } from './client.ts';
import { control } from './control.ts';
import { useControl } from './queries.ts';
import type { Operation } from './types.ts';

const POLL_MS = { first: 100, longest: 1000 };
/** A control plane that restarts does not end the operation, so it should not end the watch. */
const MISSED_POLLS = 30;

function isFinished({ status }: Operation): boolean {
  return status === 'succeeded' || status === 'failed';
}

export function useOperation<Result>(id: string | undefined): UseQueryResult<Operation<Result>> {
  return useControl<Operation<Result>>(path`/operations/${id ?? ''}`, undefined, {
    enabled: id !== undefined,
    refetchInterval: (operation) => (!operation || isFinished(operation) ? false : POLL_MS.longest / 2),
  });
}

/** Polls until the operation ends, and gives its result or throws its problem. */
export async function finished<Result>(
  started: Operation<Result>,
  onProgress?: (operation: Operation<Result>) => void,
  signal?: AbortSignal,
): Promise<Result> {
  let operation = started;
  let missed = 0;
  onProgress?.(operation);
  for (let pause = POLL_MS.first; !isFinished(operation); pause = Math.min(pause * 1.25, POLL_MS.longest)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      operation = await control.get(path`/operations/${operation.id}`, { signal });
      missed = 0;
    } catch (error) {
      const passing = error instanceof ApiError && (error.status === 0 || error.status > 500);
      if (!passing || ++missed > MISSED_POLLS) throw error;
    }
    onProgress?.(operation);
  }
  if (operation.error) throw new ApiError(operation.error);
  return operation.result as Result;
}

export interface OperationRun<Result> {
  readonly operation: Operation<Result> | undefined;
  readonly run: (started: Promise<Operation<Result>>) => Promise<Result>;
  readonly reset: () => void;
}

export function useOperationRun<Result = unknown>(): OperationRun<Result> {
  const [operation, setOperation] = useState<Operation<Result>>();
  const reset = useCallback(() => setOperation(undefined), []);
  const run = useCallback(async (started: Promise<Operation<Result>>) => {
    setOperation(undefined);
    return finished(await started, setOperation);
  }, []);
  return { operation, run, reset };
}

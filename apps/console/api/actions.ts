import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { toast } from '../kit/toast-store.ts';
import { refreshControl } from './query-client.ts';

export interface ActionOptions<Result, Input = void> {
  /** Shown as a toast. */
  readonly success?: string | ((result: Result) => string);
  readonly onSuccess?: (result: Result, input: Input) => unknown;
  /** The caller shows the error itself. */
  readonly quiet?: boolean;
}

export function announce<Result>(success: ActionOptions<Result>['success'], result: Result): void {
  if (success) toast.success(typeof success === 'string' ? success : success(result));
}

/** A change that needs no form. It stays pending until the page shows its effect. */
export function useAction<Result, Input = void>(
  action: (input: Input) => Promise<Result>,
  { success, onSuccess, quiet }: ActionOptions<Result, Input> = {},
): UseMutationResult<Result, Error, Input> {
  return useMutation({
    mutationFn: (input: Input) => action(input),
    onSuccess: async (result, input) => {
      announce(success, result);
      await onSuccess?.(result, input);
      await refreshControl();
    },
    onError: (error) => {
      if (!quiet) toast.error(error);
    },
  });
}

import { useRef, useState } from 'react';
import { announce, type ActionOptions } from '../api/actions.ts';
import { refreshControl } from '../api/query-client.ts';

export interface FormState {
  /** Whether it succeeded. */
  readonly submit: () => Promise<boolean>;
  readonly pending: boolean;
  readonly error: Error | null;
  readonly reset: () => void;
}

export function useForm<Result>(
  action: () => Promise<Result>,
  { success, onSuccess }: Omit<ActionOptions<Result>, 'quiet'> = {},
): FormState {
  const [pending, setPending] = useState(false);
  const [error, setError] = useState<Error | null>(null);
  // State would miss a second press in the same frame.
  const underWay = useRef(false);

  async function submit(): Promise<boolean> {
    if (underWay.current) return false;
    underWay.current = true;
    setPending(true);
    setError(null);
    try {
      const result = await action();
      announce(success, result);
      await onSuccess?.(result);
      void refreshControl();
      return true;
    } catch (thrown) {
      setError(thrown instanceof Error ? thrown : new Error(String(thrown)));
      return false;
    } finally {
      underWay.current = false;
      setPending(false);
    }
  }

  return { submit, pending, error, reset: () => setError(null) };
}

import { useEffect, useRef } from 'react';
import { useNavigate } from 'react-router';

/**
 * For a page whose subject has just been deleted. It resolves once the page is gone, so that the refresh which follows
 * every change does not ask for that subject again.
 */
export function useLeave(): (to: string) => Promise<void> {
  const navigate = useNavigate();
  const onGone = useRef<() => void>(undefined);
  useEffect(() => () => onGone.current?.(), []);
  return (to) =>
    new Promise((resolve) => {
      onGone.current = resolve;
      void navigate(to, { replace: true });
    });
}

import { useEffect, type ReactNode } from 'react';
import { useBlocker, type Location } from 'react-router';
import { Button } from './button.tsx';
import { Dialog } from './dialog.tsx';

/** Asks before leaving a page with unsaved changes. The caller renders what this gives. */
export function useUnsavedGuard(
  dirty: boolean,
  leaves = (from: Location, to: Location): boolean => from.pathname !== to.pathname,
): ReactNode {
  const blocker = useBlocker(
    ({ currentLocation, nextLocation }) =>
      dirty && leaves(currentLocation, nextLocation) && nextLocation.pathname !== '/login',
  );
  useEffect(() => {
    const ask = (event: BeforeUnloadEvent): void => event.preventDefault();
    if (dirty) addEventListener('beforeunload', ask);
    return () => removeEventListener('beforeunload', ask);
  }, [dirty]);

  if (blocker.state !== 'blocked') return null;
  return (
    <Dialog
      size="sm"
      title="Leave without saving?"
      onClose={() => blocker.reset()}
      footer={
        <>
          <Button onClick={() => blocker.reset()}>Stay</Button>
          <Button variant="danger" onClick={() => blocker.proceed()}>
            Discard changes
          </Button>
        </>
      }
    >
      Your changes on this page will be lost.
    </Dialog>
  );
}

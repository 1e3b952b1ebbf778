import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useSyncExternalStore, type ReactNode } from 'react';
import { IconButton } from './button.tsx';
import { currentToasts, dismissToast, watchToasts } from './toast-store.ts';
import styles from './toaster.module.css';

export function Toaster(): ReactNode {
  const toasts = useSyncExternalStore(watchToasts, currentToasts);
  return (
    <section aria-label="Notifications" aria-live="polite" className={styles.toaster}>
      {toasts.map(({ id, kind, text }) => (
        <div key={id} className={styles.toast} data-kind={kind}>
          {kind === 'success' ? <CircleCheck size={16} /> : <CircleAlert size={16} />}
          <span>{text}</span>
          {kind === 'error' && <IconButton icon={X} size="sm" label="Dismiss" onClick={() => dismissToast(id)} />}
        </div>
      ))}
    </section>
  );
}

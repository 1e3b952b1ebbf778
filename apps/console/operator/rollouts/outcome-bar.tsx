import type { ReactNode } from 'react';
import { Status } from '../../kit/index.ts';
import styles from './rollout.module.css';
import { OUTCOMES, type Counts, type Rollout } from './rollout.ts';

export function OutcomeBar({ counts }: { readonly counts: Counts }): ReactNode {
  const present = OUTCOMES.filter((outcome) => counts[outcome] > 0);
  const words = present.map((outcome) => `${counts[outcome]} ${outcome}`).join(', ') || 'No tenants';
  return (
    <div role="img" aria-label={words} title={words} className={styles.bar}>
      {present.map((outcome) => (
        <span key={outcome} data-outcome={outcome} style={{ flexGrow: counts[outcome] }} />
      ))}
    </div>
  );
}

export function RolloutStatus({ rollout: { status } }: { readonly rollout: Rollout }): ReactNode {
  return <Status value={status} tone={status === 'partial' ? 'warning' : undefined} />;
}

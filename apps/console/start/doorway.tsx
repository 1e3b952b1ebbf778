import type { ReactNode } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import { useSessionQuery } from '../api/index.ts';
import { Loaded, Logo } from '../kit/index.ts';
import { returnPath } from '../shell/return-path.ts';
import styles from './doorway.module.css';

interface DoorwayProps {
  readonly title: string;
  readonly description?: ReactNode;
  readonly footer?: ReactNode;
  readonly children?: ReactNode;
}

/** The layout of the pages before the sign-in. */
export function Doorway({ title, description, footer, children }: DoorwayProps): ReactNode {
  return (
    <main className={styles.doorway}>
      <Link to="/" className={styles.brand}>
        <Logo size={28} />
        Terrace
      </Link>
      <div className={styles.card}>
        <div>
          <h1>{title}</h1>
          {description && <p className={styles.description}>{description}</p>}
        </div>
        {children}
      </div>
      {footer && <div className={styles.footer}>{footer}</div>}
    </main>
  );
}

/** Whoever is signed in, or has just signed in here, goes on to where they were headed. */
export function SignedOutOnly(props: { readonly onward: string; readonly children: ReactNode }): ReactNode {
  const next = returnPath(useLocation().search) ?? props.onward;
  return (
    <Loaded query={useSessionQuery()} skeleton={null}>
      {({ kind }) => (kind === 'anonymous' ? props.children : <Navigate to={next} replace />)}
    </Loaded>
  );
}

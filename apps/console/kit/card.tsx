import { useId, type ReactNode } from 'react';
import styles from './card.module.css';
import { cx } from './cx.ts';
import { Footer } from './layout.tsx';

interface CardProps {
  readonly title?: ReactNode;
  readonly description?: ReactNode;
  readonly actions?: ReactNode;
  readonly footer?: ReactNode;
  /** The content reaches the edges, as a table should. */
  readonly flush?: boolean;
  readonly tone?: 'danger';
  readonly children?: ReactNode;
}

export function Card({ title, description, actions, footer, flush, tone, children }: CardProps): ReactNode {
  const id = useId();
  return (
    <section className={cx(styles.card, tone && styles[tone])} aria-labelledby={title ? id : undefined}>
      {title && (
        <div className={styles.header}>
          <div className={styles.words}>
            <h2 id={id}>{title}</h2>
            {description && <div className={styles.description}>{description}</div>}
          </div>
          {actions && <div className={styles.actions}>{actions}</div>}
        </div>
      )}
      {children && <div className={flush ? styles.flush : styles.body}>{children}</div>}
      {footer && <Footer>{footer}</Footer>}
    </section>
  );
}

interface StatProps {
  readonly label: ReactNode;
  readonly value: ReactNode;
  readonly hint?: ReactNode;
}

export function Stat({ label, value, hint }: StatProps): ReactNode {
  return (
    <div className={cx(styles.card, styles.stat)}>
      <div className={styles.description}>{label}</div>
      <div className={styles.value}>{value}</div>
      {hint && <div className={styles.description}>{hint}</div>}
    </div>
  );
}

type Detail = readonly [label: string, value: ReactNode];

export function Details({ items }: { readonly items: readonly (Detail | false | '' | null | undefined)[] }): ReactNode {
  return (
    <dl className={styles.details}>
      {items.map(
        (item) =>
          item && (
            <div key={item[0]}>
              <dt>{item[0]}</dt>
              <dd>{item[1] ?? '—'}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

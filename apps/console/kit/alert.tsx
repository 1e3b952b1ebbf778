import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import styles from './alert.module.css';
import tones from './badge.module.css';
import { cx } from './cx.ts';

const ICONS = { info: Info, success: CircleCheck, warning: TriangleAlert, danger: CircleAlert };

interface AlertProps {
  readonly tone?: keyof typeof ICONS;
  readonly title?: ReactNode;
  readonly action?: ReactNode;
  /** From edge to edge, above a page. */
  readonly banner?: boolean;
  readonly children?: ReactNode;
}

export function Alert({ tone = 'info', title, action, banner, children }: AlertProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div
      role={tone === 'danger' ? 'alert' : 'status'}
      className={cx(styles.alert, tones[tone], banner && styles.banner)}
    >
      <Icon size={16} />
      <div className={styles.words}>
        {title && <div className={styles.title}>{title}</div>}
        {children}
      </div>
      {action && <div className={styles.action}>{action}</div>}
    </div>
  );
}

import type { ReactNode } from 'react';
import styles from './badge.module.css';
import { cx } from './cx.ts';
import { capitalised } from './format.ts';

export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger' | 'info';

const STATUSES: Readonly<Partial<Record<Tone, readonly string[]>>> = {
  success: ['active', 'succeeded', 'verified', 'delivered', 'applied', 'enabled', 'ok', 'ready', 'completed'],
  info: ['running', 'provisioning', 'applying', 'moving'],
  warning: ['pending', 'suspended', 'paused', 'retrying', 'draining', 'halted'],
  danger: ['failed', 'deleting', 'dead', 'error'],
};

interface BadgeProps {
  readonly tone?: Tone;
  readonly mono?: boolean;
  readonly title?: string;
  readonly children: ReactNode;
}

export function Badge({ tone = 'neutral', mono, ...rest }: BadgeProps): ReactNode {
  return <span className={cx(styles.badge, styles[tone], mono && styles.mono)} {...rest} />;
}

interface StatusProps {
  readonly value: string;
  readonly tone?: Tone;
  readonly label?: ReactNode;
}

export function Status({ value, tone, label }: StatusProps): ReactNode {
  const usual = Object.entries(STATUSES).find(([, values]) => values.includes(value))?.[0];
  return (
    <span className={cx(styles.status, styles[tone ?? usual ?? 'neutral'])}>
      {label ?? capitalised(value.replaceAll(/[_-]/g, ' '))}
    </span>
  );
}

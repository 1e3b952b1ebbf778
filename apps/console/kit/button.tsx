import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link, type LinkProps } from 'react-router';
import styles from './button.module.css';
import { cx } from './cx.ts';
import { Spinner } from './spinner.tsx';
import { linkTarget } from './text.tsx';

interface Look {
  readonly variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  readonly size?: 'sm' | 'md' | 'lg';
  readonly icon?: LucideIcon;
}

export type ButtonProps = Look & ComponentProps<'button'> & { readonly loading?: boolean };

export function Button(props: ButtonProps): ReactNode {
  const { variant = 'secondary', size = 'md', icon: Icon, loading, className, children, onClick, ...rest } = props;
  return (
    <button
      type="button"
      className={cx(styles.button, styles[variant], styles[size], className)}
      // Not `disabled`, which would drop the keyboard's focus.
      aria-disabled={loading || undefined}
      onClick={loading ? (event) => event.preventDefault() : onClick}
      {...rest}
    >
      {loading ? <Spinner label="" /> : Icon && <Icon size={size === 'sm' ? 14 : 16} />}
      {children}
    </button>
  );
}

export function LinkButton(props: Look & LinkProps): ReactNode {
  const { variant = 'secondary', size = 'md', icon: Icon, className, children, ...rest } = props;
  return (
    <Link
      className={cx(styles.button, styles[variant], styles[size], className)}
      {...(typeof rest.to === 'string' && linkTarget(rest.to))}
      {...rest}
    >
      {Icon && <Icon size={size === 'sm' ? 14 : 16} />}
      {children}
    </Link>
  );
}

export function IconButton(props: ButtonProps & { readonly icon: LucideIcon; readonly label: string }): ReactNode {
  const { label, className, ...rest } = props;
  return <Button variant="ghost" className={cx(styles.square, className)} aria-label={label} title={label} {...rest} />;
}

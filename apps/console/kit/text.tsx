import type { HTMLAttributes, ReactNode } from 'react';
import { Link } from 'react-router';
import { cx } from './cx.ts';
import styles from './text.module.css';

interface Children {
  readonly children: ReactNode;
}

interface TextProps extends HTMLAttributes<HTMLElement> {
  readonly as?: 'span' | 'p' | 'div';
  readonly tone?: 'muted' | 'danger' | 'success' | 'warning';
  readonly size?: 'xs' | 'sm';
  readonly mono?: boolean;
  readonly strong?: boolean;
  readonly truncate?: boolean;
}

export function Text(props: TextProps): ReactNode {
  const { as: Tag = 'span', tone, size, mono, strong, truncate, className, ...rest } = props;
  const looks = [mono && 'mono', tone, size, strong && 'strong', truncate && 'truncate'];
  return <Tag className={cx(...looks.map((look) => look && styles[look]), className)} {...rest} />;
}

export function Code({ children }: Children): ReactNode {
  return <code className={styles.code}>{children}</code>;
}

/** Text in which only backticks mean anything. */
export function Prose({ text = '' }: { readonly text: string | undefined }): ReactNode {
  return text.split(/`([^`]+)`/).map((piece, index) => (index % 2 === 1 ? <Code key={index}>{piece}</Code> : piece));
}

export function Kbd({ children }: Children): ReactNode {
  return <kbd className={styles.kbd}>{children}</kbd>;
}

/** A link to another site opens in a new tab. */
export function TextLink({ to, children }: Children & { readonly to: string }): ReactNode {
  return (
    <Link className={styles.link} to={to} {...linkTarget(to)}>
      {children}
    </Link>
  );
}

export function linkTarget(to: string): { target?: string; rel?: string } {
  return /^https?:/.test(to) ? { target: '_blank', rel: 'noreferrer' } : {};
}

export function VisuallyHidden({ children }: Children): ReactNode {
  return <span className={styles.hidden}>{children}</span>;
}

import { Check, Ellipsis, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { Link } from 'react-router';
import { IconButton } from './button.tsx';
import { cx } from './cx.ts';
import styles from './floating.module.css';
import { linkTarget } from './text.tsx';

interface MenuProps {
  readonly trigger?: ReactElement;
  /** Names the button that stands in for a missing `trigger`. */
  readonly label?: string;
  readonly align?: 'start' | 'end';
  readonly children: ReactNode;
}

export function Menu({ trigger, label = 'Actions', align = 'end', children }: MenuProps): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        {trigger ?? <IconButton icon={Ellipsis} size="sm" label={label} />}
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align={align}
          sideOffset={4}
          collisionPadding={8}
          className={cx(styles.floating, styles.menu)}
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface MenuItemProps {
  readonly icon?: LucideIcon;
  readonly onSelect?: () => void;
  readonly to?: string;
  readonly danger?: boolean;
  readonly disabled?: boolean;
  /** Makes it one that is on or off. */
  readonly checked?: boolean;
  readonly children: ReactNode;
}

export function MenuItem({ icon: Icon, to, danger, checked, children, ...item }: MenuItemProps): ReactNode {
  const className = cx(styles.item, danger && styles.danger);
  const content = (
    <>
      {Icon && <Icon size={15} />}
      {children}
      {checked && <Check size={14} className={styles.tick} />}
    </>
  );
  if (checked !== undefined)
    return (
      <DropdownMenu.CheckboxItem className={className} checked={checked} {...item}>
        {content}
      </DropdownMenu.CheckboxItem>
    );
  return (
    <DropdownMenu.Item className={className} asChild={to !== undefined} {...item}>
      {to === undefined ? (
        content
      ) : (
        <Link to={to} {...linkTarget(to)}>
          {content}
        </Link>
      )}
    </DropdownMenu.Item>
  );
}

export function MenuSeparator(): ReactNode {
  return <DropdownMenu.Separator className={styles.separator} />;
}

export function MenuLabel({ children }: { readonly children: ReactNode }): ReactNode {
  return <DropdownMenu.Label className={styles.label}>{children}</DropdownMenu.Label>;
}

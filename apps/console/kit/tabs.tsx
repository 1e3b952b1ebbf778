import { Tabs as Primitive } from 'radix-ui';
import type { ReactNode } from 'react';
import { NavLink } from 'react-router';
import { useParam } from './params.ts';
import styles from './tabs.module.css';

interface TabsProps {
  readonly label: string;

  readonly tabs: readonly { readonly value: string; readonly label: ReactNode; readonly content: ReactNode }[];
}

/** The open tab is in the URL, as `tab`. */
export function Tabs({ label, tabs }: TabsProps): ReactNode {
  const first = tabs[0]?.value ?? '';
  const [asked, open] = useParam('tab', first);
  const value = tabs.some((tab) => tab.value === asked) ? asked : first;
  return (
    <Primitive.Root value={value} onValueChange={open}>
      <Primitive.List aria-label={label} className={styles.list}>
        {tabs.map((tab) => (
          <Primitive.Trigger key={tab.value} value={tab.value} className={styles.tab}>
            {tab.label}
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      {tabs.map((tab) => (
        <Primitive.Content key={tab.value} value={tab.value} className={styles.panel}>
          {tab.content}
        </Primitive.Content>
      ))}
    </Primitive.Root>
  );
}

interface TabLinksProps {
  readonly label: string;
  readonly links: readonly { readonly to: string; readonly label: ReactNode; readonly end?: boolean }[];
}

export function TabLinks({ label, links }: TabLinksProps): ReactNode {
  return (
    <nav aria-label={label} className={styles.list}>
      {links.map((link) => (
        <NavLink key={link.to} to={link.to} end={link.end} className={styles.tab}>
          {link.label}
        </NavLink>
      ))}
    </nav>
  );
}

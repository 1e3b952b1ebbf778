import { Command } from 'cmdk';
import { Box, LogOut, Moon, Sun, Table2, UserRound, type LucideIcon } from 'lucide-react';
import { use, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { signOut, tenantHref, useControl, useSession } from '../api/index.ts';
import { TenantContext } from '../api/tenant.ts';
import { Modal, setTheme, Text, toast, useTheme } from '../kit/index.ts';
import list from '../kit/option-list.module.css';
import type { NavEntry } from './feature.ts';
import { navEntries } from './features.ts';
import styles from './palette.module.css';
import { useTenantSearch } from './tenant-search.ts';

interface Item {
  readonly label: string;
  readonly icon: LucideIcon;
  readonly hint?: string;
  readonly keywords?: readonly string[];
  /** A page to open, or something to do. */
  readonly to: string | (() => void);
}

interface DeployedModels {
  readonly outline: { readonly models: readonly { readonly name: string; readonly route: string }[] };
}

/** Lower is better, and -1 is no match. */
function rank({ label, hint = '', keywords = [] }: Item, search: string): number {
  const name = label.toLowerCase();
  const all = [name, hint, ...keywords].join(' ').toLowerCase();
  const found = search.split(/\s+/).every((word) => all.includes(word));
  return [name.startsWith(search), name.includes(search), found].indexOf(true);
}

function useGroups(entries: readonly NavEntry[], search: string): [string, Item[]][] {
  const session = useSession();
  const scope = use(TenantContext);
  const other = useTheme().resolved === 'dark' ? 'light' : 'dark';
  const { tenants } = useTenantSearch(search);
  const schema = useControl<DeployedModels>(`${scope?.base}/schema`, undefined, { enabled: scope !== null });
  const groups: Record<string, Item[]> = {
    Pages: [
      ...entries,
      ...(scope ? navEntries('nav', session) : []),
      ...(session.account
        ? [{ label: 'Account', icon: UserRound, to: '/account', keywords: ['password', 'token'] }]
        : []),
    ].map((entry) => ({ ...entry, hint: 'group' in entry && entry.group === 'Operator' ? entry.group : undefined })),
    Models: (schema.data?.outline.models ?? []).map(({ name, route }) => ({
      label: name,
      icon: Table2,
      to: tenantHref(scope?.slug ?? '', `data/${route}`),
    })),
    Tenants: tenants.map(({ name, slug }) => ({ label: name, hint: slug, icon: Box, to: tenantHref(slug) })),
    Actions: [
      { label: `Use the ${other} theme`, icon: other === 'dark' ? Moon : Sun, to: () => setTheme(other) },
      { label: 'Sign out', icon: LogOut, to: () => void signOut().catch(toast.error) },
    ],
  };
  return Object.entries(groups).map(([heading, items]) => [
    heading,
    items.filter((item) => rank(item, search) >= 0).toSorted((a, b) => rank(a, search) - rank(b, search)),
  ]);
}

export function Palette(props: { readonly entries: readonly NavEntry[]; readonly onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const [search, setSearch] = useState('');
  const groups = useGroups(props.entries, search.trim().toLowerCase()).filter(([, items]) => items.length > 0);
  function choose({ to }: Item): void {
    props.onClose();
    if (typeof to === 'string') void navigate(to);
    else to();
  }
  return (
    <Modal label="Go to" className={styles.palette} onClose={props.onClose}>
      <Command label="Go to" shouldFilter={false} vimBindings={false} loop className={list.root}>
        <Command.Input placeholder="Go to a page, a model or a tenant…" value={search} onValueChange={setSearch} />
        <Command.List label="Matches" hidden={groups.length === 0}>
          {groups.map(([heading, items]) => (
            <Command.Group key={heading} heading={heading}>
              {items.map((item) => {
                const id = `${heading} ${item.label} ${typeof item.to === 'string' && item.to}`;
                return (
                  <Command.Item key={id} value={id} onSelect={() => choose(item)}>
                    <item.icon size={16} />
                    <Text truncate>{item.label}</Text>
                    <span className={list.hint}>{item.hint}</span>
                  </Command.Item>
                );
              })}
            </Command.Group>
          ))}
        </Command.List>
        {groups.length === 0 && <output className={list.empty}>Nothing matches.</output>}
      </Command>
    </Modal>
  );
}

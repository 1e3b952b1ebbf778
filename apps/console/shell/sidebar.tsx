import { ChevronsUpDown, LayoutGrid, LogOut, Monitor, Moon, Plus, Sun, UserRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link, NavLink, useNavigate } from 'react-router';
import { signOut, tenantHref, useSession, type Tenant } from '../api/index.ts';
import {
  Combobox,
  cx,
  LinkButton,
  Logo,
  Menu,
  MenuItem,
  MenuLabel,
  MenuSeparator,
  setTheme,
  Text,
  toast,
  useTheme,
} from '../kit/index.ts';
import side from '../kit/side-link.module.css';
import type { NavEntry } from './feature.ts';
import styles from './sidebar.module.css';
import { useTenantSearch } from './tenant-search.ts';

const UNNAMED_GROUPS = new Set(['Top', 'Foot', 'Workspace']);
const THEMES = [
  ['light', 'Light', Sun],
  ['dark', 'Dark', Moon],
  ['system', 'System', Monitor],
] as const;

export interface SidebarProps {
  readonly entries: readonly NavEntry[];
  readonly tenant?: Pick<Tenant, 'slug' | 'name'>;
}

function TenantSwitcher({ tenant }: Pick<SidebarProps, 'tenant'>): ReactNode {
  const navigate = useNavigate();
  // Undefined until the list is first opened, so that no page waits for it.
  const [search, setSearch] = useState<string>();
  const { tenants, loading } = useTenantSearch(search);
  const name = tenant?.name ?? 'Terrace';
  return (
    <Combobox
      label="Tenants"
      value={tenant?.slug}
      options={tenants.map((other) => ({ value: other.slug, label: other.name, hint: other.slug }))}
      loading={loading}
      onSearch={setSearch}
      onChange={(slug) => void navigate(tenantHref(slug))}
      trigger={
        <button
          type="button"
          className={styles.wide}
          aria-label={`${name}: switch tenant`}
          onClick={() => setSearch('')}
        >
          <Text strong truncate>
            {name}
          </Text>
          <ChevronsUpDown size={14} />
        </button>
      }
      footer={
        <>
          <LinkButton to="/tenants" variant="ghost" size="sm" icon={LayoutGrid}>
            All tenants
          </LinkButton>
          <LinkButton to="/new" variant="ghost" size="sm" icon={Plus}>
            New tenant
          </LinkButton>
        </>
      }
    />
  );
}

function AccountMenu(): ReactNode {
  const { account, label } = useSession();
  const { theme } = useTheme();
  const trigger = (
    <button type="button" className={styles.wide} aria-label={`${label}: account menu`}>
      <span className={styles.avatar} data-initial={label.charAt(0)} />
      <Text size="sm" truncate>
        {label}
      </Text>
      <ChevronsUpDown size={14} />
    </button>
  );
  return (
    <Menu trigger={trigger} align="start">
      {account && (
        <>
          <MenuItem icon={UserRound} to="/account">
            Account
          </MenuItem>
          <MenuSeparator />
        </>
      )}
      <MenuLabel>Theme</MenuLabel>
      {THEMES.map(([value, name, icon]) => (
        <MenuItem key={value} icon={icon} checked={value === theme} onSelect={() => setTheme(value)}>
          {name}
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem icon={LogOut} onSelect={() => void signOut().catch(toast.error)}>
        Sign out
      </MenuItem>
    </Menu>
  );
}

export function Sidebar({ entries, tenant }: SidebarProps): ReactNode {
  const groups = Map.groupBy(
    entries.filter((entry) => !entry.hidden),
    (entry) => entry.group,
  );
  return (
    <div className={styles.sidebar}>
      <div className={styles.head}>
        <Link to="/tenants" aria-label="All tenants">
          <Logo />
        </Link>
        <TenantSwitcher tenant={tenant} />
      </div>
      <nav aria-label="Main" className={styles.nav}>
        {[...groups].map(([group, members]) => (
          <div key={group} className={cx(group === 'Foot' && styles.last)}>
            {!UNNAMED_GROUPS.has(group) && <div className={styles.group}>{group}</div>}
            {members.map(({ to, end, label, icon: Icon }) => (
              <NavLink key={to} to={to} end={end} className={side.link}>
                <Icon size={16} />
                {label}
              </NavLink>
            ))}
          </div>
        ))}
      </nav>
      <div className={styles.foot}>
        <AccountMenu />
      </div>
    </div>
  );
}

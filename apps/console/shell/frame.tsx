import { ChevronRight, Menu as MenuIcon, Search } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { Button, cx, IconButton, Kbd, Modal } from '../kit/index.ts';
import { useCrumbs } from './crumbs.ts';
import styles from './frame.module.css';
import { Palette } from './palette.tsx';
import { Sidebar, type SidebarProps } from './sidebar.tsx';

const ON_APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent);

function Breadcrumbs(): ReactNode {
  const crumbs = useCrumbs();
  return (
    <nav aria-label="Breadcrumbs" className={styles.crumbs}>
      <ol>
        {crumbs.map(({ label, to }, index) => (
          <li key={index}>
            {index > 0 && <ChevronRight size={14} />}
            {index === crumbs.length - 1 ? <span aria-current="page">{label}</span> : <Link to={to}>{label}</Link>}
          </li>
        ))}
      </ol>
    </nav>
  );
}

export function Frame(props: SidebarProps & { readonly banner?: ReactNode; readonly children: ReactNode }): ReactNode {
  const { banner, children, ...sidebar } = props;
  const { pathname, key } = useLocation();
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(key === 'default' ? pathname : undefined);
  // Any navigation changes the key, and so closes the drawer.
  const [drawerAt, setDrawerAt] = useState<string>();
  if (drawerAt !== undefined && drawerAt !== key) setDrawerAt(undefined);
  const [searching, setSearching] = useState(false);

  // A new page starts at its top, with the focus, as it would after a full load.
  useEffect(() => {
    if (shownPath.current === pathname) return;
    shownPath.current = pathname;
    if (document.querySelector('[role=dialog][aria-labelledby]')) return;
    main.current?.scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus();
  }, [pathname]);

  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      if (event.key !== 'k' || !(ON_APPLE ? event.metaKey : event.ctrlKey)) return;
      event.preventDefault();
      setSearching((open) => !open);
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);

  return (
    <div className={styles.frame}>
      <a
        href="#main"
        className={styles.skip}
        onClick={(event) => {
          event.preventDefault();
          main.current?.focus();
        }}
      >
        Skip to content
      </a>
      <aside className={cx(styles.side, styles.wideOnly)} aria-label="Sidebar">
        <Sidebar {...sidebar} />
      </aside>
      <div className={styles.column}>
        <header className={styles.bar}>
          <IconButton
            icon={MenuIcon}
            label="Open the menu"
            className={styles.narrowOnly}
            onClick={() => setDrawerAt(key)}
          />
          <Breadcrumbs />
          <Button variant="ghost" size="sm" icon={Search} onClick={() => setSearching(true)}>
            Go to
            <span className={styles.wideOnly}>
              <Kbd>{ON_APPLE ? '⌘K' : 'Ctrl K'}</Kbd>
            </span>
          </Button>
        </header>
        {banner}
        <main id="main" ref={main} tabIndex={-1} className={styles.main}>
          {children}
        </main>
      </div>
      {drawerAt === key && (
        <Modal label="Menu" className={styles.drawer} onClose={() => setDrawerAt(undefined)}>
          <Sidebar {...sidebar} />
        </Modal>
      )}
      {searching && <Palette entries={sidebar.entries} onClose={() => setSearching(false)} />}
    </div>
  );
}

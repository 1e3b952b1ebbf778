import { Table2 } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { Outlet, useMatch, useSearchParams } from 'react-router';
import { runtimeClient, useTenant } from '../api/index.ts';
import { Empty, LinkButton, Loaded, Page, PageHeader, Skeleton } from '../kit/index.ts';
import { useSchema, type LiveSchema } from '../schema/live-schema.ts';
import { DataContext, type DataAccess } from './data-access.ts';
import styles from './data-layout.module.css';
import { catalogOf } from './models/catalog.ts';
import { ModelList } from './models/model-list.tsx';
import { callerParam, readCaller } from './paths.ts';
import { ViewAsBanner } from './view-as.tsx';

export function DataLayout(): ReactNode {
  const { canWrite, href } = useTenant();
  const schema = useSchema();
  if (schema.data && schema.data.outline.models.length > 0) return <Models {...schema.data} />;
  const write = canWrite && (
    <LinkButton variant="primary" to={href('schema')}>
      Write a schema
    </LinkButton>
  );
  return (
    <Page>
      <PageHeader title="Data" />
      <Loaded query={schema} skeleton={<Skeleton lines={6} />}>
        {() => (
          <Empty icon={Table2} title="No models yet" action={write}>
            Once a schema is deployed, the records of its models are here.
          </Empty>
        )}
      </Loaded>
    </Page>
  );
}

function Models({ version, outline }: LiveSchema): ReactNode {
  const { tenant, canWrite } = useTenant();
  const { id, slug, url, role } = tenant;
  const [params] = useSearchParams();
  const isIndex = useMatch('/t/:slug/data') !== null;
  const caller = readCaller(params.get('as'));
  const as = caller === undefined ? '' : callerParam(caller);
  const access = useMemo(
    (): DataAccess => ({
      version,
      caller,
      catalog: catalogOf(outline, caller === undefined),
      shapes: outline.shapes,
      client: runtimeClient({ id, slug, url, role }, caller),
      canWrite: canWrite && caller === undefined,
      key: ['runtime', slug, id, as],
      href: (path) => `/t/${slug}/${path}${as && `${path.includes('?') ? '&' : '?'}as=${encodeURIComponent(as)}`}`,
    }),
    [version, outline, id, slug, url, role, canWrite, caller, as],
  );
  return (
    <DataContext value={access}>
      <Page width="full">
        <ViewAsBanner />
        <div className={styles.layout}>
          {!isIndex && <ModelList />}
          {/* Nothing that one caller was shown stays on the screen while the next one's loads. */}
          <div key={`${id} ${as}`} className={styles.content}>
            <Outlet />
          </div>
        </div>
      </Page>
    </DataContext>
  );
}

import type { ReactNode } from 'react';
import { Navigate, Outlet, useNavigation, type RouteObject } from 'react-router';
import { Toaster } from '../kit/toaster.tsx';
import { useCrumbs } from './crumbs.ts';
import { Crash, NotFound } from './dead-ends.tsx';
import { features } from './features.ts';
import styles from './root.module.css';
import { SignedIn } from './signed-in.tsx';

function Root(): ReactNode {
  const title = [
    ...useCrumbs()
      .map(({ label }) => label)
      .toReversed(),
    'Terrace',
  ].join(' · ');
  const loading = useNavigation().state === 'loading';
  return (
    <>
      <title>{title}</title>
      {loading && <div className={styles.loading} />}
      <Outlet />
      <Toaster />
    </>
  );
}

/** A page that throws, or does not exist, leaves the frame around it standing. */
function framed(kind: 'routes' | 'tenantRoutes'): RouteObject[] {
  const pages = features.flatMap((feature) => feature[kind] ?? []);
  const rest = { path: '*', handle: { title: 'Not found' }, Component: NotFound };
  return [{ ErrorBoundary: Crash, children: [...pages, rest] }];
}

export const routes: RouteObject[] = [
  {
    Component: Root,
    ErrorBoundary: Crash,
    HydrateFallback: () => <title>Terrace</title>,
    children: [
      ...features.flatMap((feature) => feature.publicRoutes ?? []),
      {
        Component: SignedIn,
        children: [
          { index: true, element: <Navigate to="/tenants" replace /> },
          {
            lazy: async () => ({ Component: (await import('./frames.tsx')).WorkspaceFrame }),
            children: framed('routes'),
          },
          {
            path: '/t/:slug',
            handle: { title: ({ slug }: { slug: string }) => slug },
            lazy: async () => ({ Component: (await import('./frames.tsx')).TenantFrame }),
            children: framed('tenantRoutes'),
          },
        ],
      },
    ],
  },
];

import type { ReactNode } from 'react';
import { Navigate, Outlet, useLocation } from 'react-router';
import { SessionContext, useSessionQuery } from '../api/session.ts';
import { ErrorState, Page } from '../kit/index.ts';
import { withReturn } from './return-path.ts';

export function SignedIn(): ReactNode {
  const { data: session, error, refetch } = useSessionQuery();
  const { pathname, search } = useLocation();
  if (!session)
    return (
      error && (
        <Page width="narrow">
          <ErrorState error={error} retry={refetch} />
        </Page>
      )
    );
  if (session.kind === 'anonymous') return <Navigate to={withReturn('/login', pathname + search)} replace />;
  return (
    <SessionContext value={session}>
      <Outlet />
    </SessionContext>
  );
}

import { CircleAlert, Compass, Lock, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRouteError } from 'react-router';
import { messageOf } from '../api/index.ts';
import { Button, Empty, LinkButton, Page, Text } from '../kit/index.ts';

const HOME = <LinkButton to="/tenants">Go to your tenants</LinkButton>;

export function NotFound({ children }: { readonly children?: ReactNode }): ReactNode {
  return (
    <Page width="narrow">
      <Empty icon={Compass} title={<h1>Page not found</h1>} action={HOME}>
        {children ?? 'There is nothing at this address. The link may be old, or mistyped.'}
      </Empty>
    </Page>
  );
}

export function NotAllowed({ needed }: { readonly needed: string }): ReactNode {
  return (
    <Page width="narrow">
      <Empty icon={Lock} title={<h1>No access to this page</h1>} action={HOME}>
        It is for {needed}s.
      </Empty>
    </Page>
  );
}

export function Crash(): ReactNode {
  const reload = (
    <Button icon={RotateCw} onClick={() => location.reload()}>
      Reload
    </Button>
  );
  return (
    <Page width="narrow">
      <Empty icon={CircleAlert} title={<h1>This page could not be shown</h1>} action={reload}>
        <p>If Terrace was upgraded while it was open, reloading brings the new console.</p>
        <Text mono size="xs">
          {messageOf(useRouteError())}
        </Text>
      </Empty>
    </Page>
  );
}

import type { ReactNode } from 'react';
import { Status } from '../../kit/index.ts';
import type { User } from '../views.ts';

export function UserStatus({ user }: { readonly user: User }): ReactNode {
  if (user.disabled) return <Status value="disabled" tone="danger" />;
  return user.emailVerified ? <Status value="active" /> : <Status value="unverified" tone="warning" />;
}

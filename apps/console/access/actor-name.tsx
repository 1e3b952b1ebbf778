import type { ReactNode } from 'react';
import { NAMES_STALE_MS, path, useControl, useSession, useTenant, WHOLE_LIST, type Page } from '../api/index.ts';
import { capitalised, Text, TextLink } from '../kit/index.ts';
import { useUser } from './lookups.ts';
import type { Actor, Member, ServiceKey } from './views.ts';

const FUNCTION_PREFIX = 'function:';

/** Whoever did something: a person by their address, a key or a function by its name. */
export function ActorName({ actor: { type, id } }: { readonly actor: Actor }): ReactNode {
  if (id === null) return <Text tone="muted">{type === 'operator' ? 'the operator' : capitalised(type)}</Text>;
  if (type === 'user') return <UserName id={id} />;
  if (type === 'account') return <MemberName id={id} />;
  if (type !== 'service') return <Named kind={capitalised(type)} name={id} />;
  if (id.startsWith(FUNCTION_PREFIX)) return <Named kind="Function" name={id.slice(FUNCTION_PREFIX.length)} />;
  return <KeyName id={id} />;
}

export function UserName({ id }: { readonly id: string }): ReactNode {
  const { href } = useTenant();
  const user = useUser(id);
  if (user === undefined) return <Text tone="muted">A user</Text>;
  if (user === null) return <Named kind="User" name={id} />;
  return <TextLink to={href(path`access/users/${id}`)}>{user.email ?? id}</TextLink>;
}

function MemberName({ id }: { readonly id: string }): ReactNode {
  const { account } = useSession();
  const members = useControl<Page<Member>>(`${useTenant().base}/members`, WHOLE_LIST, { staleTime: NAMES_STALE_MS });
  const email = account?.id === id ? account.email : members.data?.items.find((member) => member.id === id)?.email;
  return email ? <span title="A member of the tenant">{email}</span> : <Named kind="Account" name={id} />;
}

function KeyName({ id }: { readonly id: string }): ReactNode {
  const keys = useControl<Page<ServiceKey>>(`${useTenant().base}/keys`, WHOLE_LIST, { staleTime: NAMES_STALE_MS });
  return <Named kind="Key" name={keys.data?.items.find((key) => key.id === id)?.name ?? id} />;
}

function Named({ kind, name }: { readonly kind: string; readonly name: string }): ReactNode {
  return (
    <span>
      <Text tone="muted">{kind}</Text> {name}
    </span>
  );
}

import { UserRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useControl, useTenant, type Page } from '../api/index.ts';
import { Button, Combobox, useDebounced } from '../kit/index.ts';
import { useUser } from './lookups.ts';
import type { User } from './views.ts';

interface Props {
  readonly label: string;
  /** A user's id. */
  readonly value: string | null;
  readonly onChange: (user: User | null) => void;
  readonly placeholder?: string;
  /** Makes it a toolbar's filter. These are the words of a first option, which chooses nobody. */
  readonly none?: string;
}

/** No user's id has a space. */
const NOBODY = ' ';

export function UserPicker({ label, value, onChange, placeholder = 'Choose a user', none }: Props): ReactNode {
  const [search, setSearch] = useState('');
  const query = { search: useDebounced(search.trim(), 200), limit: 20 };
  const found = useControl<Page<User>>(`${useTenant().base}/users`, query, { keepPrevious: true });
  const chosen = useUser(value);
  const users = found.data?.items ?? [];
  const options = users.map(({ id, email, roles, disabled }) => ({
    value: id,
    label: email ?? id,
    hint: disabled ? 'Disabled' : roles.join(', '),
  }));
  const name = value ? (chosen?.email ?? value) : undefined;
  return (
    <Combobox
      label={label}
      value={value ?? ''}
      display={name}
      trigger={none ? <Button icon={UserRound}>{name ?? none}</Button> : undefined}
      placeholder={placeholder}
      options={none && value && !search ? [{ value: NOBODY, label: none }, ...options] : options}
      loading={found.isPending}
      onSearch={setSearch}
      onChange={(id) => onChange(users.find((user) => user.id === id) ?? null)}
    />
  );
}

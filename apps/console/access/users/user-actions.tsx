import { Ban, KeyRound, Pencil, ShieldOff, Trash2, UserCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useAction, useTenant } from '../../api/index.ts';
import { Button, Confirm, Menu, MenuItem, MenuSeparator, useLeave } from '../../kit/index.ts';
import type { User } from '../views.ts';
import { PasswordDialog, UserDialog } from './user-dialog.tsx';

export function UserActions({ user }: { readonly user: User }): ReactNode {
  const { admin, href } = useTenant();
  const leavePage = useLeave();
  const [open, setOpen] = useState<'edit' | 'password' | 'totp' | 'disable' | 'delete'>();
  const close = (): void => setOpen(undefined);
  const address = path`/users/${user.id}`;
  const name = user.email ?? user.id;
  const enable = useAction(() => admin.patch(address, { disabled: false }), { success: 'User enabled' });
  const remove = async (): Promise<void> => {
    await admin.delete(address);
    await leavePage(href('access/users'));
  };
  return (
    <>
      <Button variant="primary" icon={Pencil} onClick={() => setOpen('edit')}>
        Edit
      </Button>
      <Menu label={`Actions for ${name}`}>
        <MenuItem icon={KeyRound} onSelect={() => setOpen('password')}>
          Set a password
        </MenuItem>
        {user.totpEnabled && (
          <MenuItem icon={ShieldOff} onSelect={() => setOpen('totp')}>
            Remove the second factor
          </MenuItem>
        )}
        {user.disabled ? (
          <MenuItem icon={UserCheck} onSelect={() => enable.mutate()}>
            Enable
          </MenuItem>
        ) : (
          <MenuItem icon={Ban} onSelect={() => setOpen('disable')}>
            Disable
          </MenuItem>
        )}
        <MenuSeparator />
        <MenuItem icon={Trash2} danger onSelect={() => setOpen('delete')}>
          Delete
        </MenuItem>
      </Menu>
      {open === 'edit' && <UserDialog user={user} onClose={close} />}
      {open === 'password' && <PasswordDialog user={user} onClose={close} />}
      {open === 'totp' && (
        <Confirm
          onClose={close}
          title="Remove the second factor?"
          confirm="Remove"
          danger
          success="Second factor removed"
          action={() => admin.patch(address, { totpEnabled: false })}
        >
          {name} will sign in without a code until they set one up again. Make sure that it is they who asked.
        </Confirm>
      )}
      {open === 'disable' && (
        <Confirm
          onClose={close}
          title="Disable this user?"
          confirm="Disable"
          danger
          success="User disabled"
          action={() => admin.patch(address, { disabled: true })}
        >
          The sessions of {name} end, and their API keys stop working until you enable them again.
        </Confirm>
      )}
      {open === 'delete' && (
        <Confirm
          onClose={close}
          title="Delete this user?"
          confirm="Delete user"
          danger
          success="User deleted"
          action={remove}
        >
          {name} is deleted for good, with their sessions, keys, grants and overrides. The records that they made stay.
        </Confirm>
      )}
    </>
  );
}

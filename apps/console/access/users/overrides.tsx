import { useState, type ReactNode } from 'react';
import { path, useControl, useTenant } from '../../api/index.ts';
import { Button, Card, Details, Field, FormDialog, Loaded, Section, TagInput, useForm } from '../../kit/index.ts';
import { Badges } from '../badges.tsx';

interface Lists {
  readonly allow: string[];
  readonly deny: string[];
}

export function Overrides({ userId }: { readonly userId: string }): ReactNode {
  const { base, canWrite } = useTenant();
  const address = path`/users/${userId}/overrides`;
  const query = useControl<Lists>(base + address);
  const [editing, setEditing] = useState<Lists>();
  return (
    <Section
      title="Overrides"
      description="Permissions that this user has or lacks, whatever their roles."
      actions={canWrite && query.data && <Button onClick={() => setEditing(query.data)}>Edit overrides</Button>}
    >
      <Loaded query={query}>
        {({ allow, deny }) => (
          <Card>
            <Details
              items={[
                ['Allowed', <Badges key="allow" names={allow} mono />],
                ['Denied', <Badges key="deny" names={deny} mono />],
              ]}
            />
          </Card>
        )}
      </Loaded>
      {editing && <OverridesDialog address={address} stored={editing} onClose={() => setEditing(undefined)} />}
    </Section>
  );
}

function OverridesDialog({
  address,
  stored,
  onClose,
}: {
  address: string;
  stored: Lists;
  onClose: () => void;
}): ReactNode {
  const { admin } = useTenant();
  const [allow, setAllow] = useState(stored.allow);
  const [deny, setDeny] = useState(stored.deny);
  const form = useForm(() => admin.put(address, { allow, deny }), { success: 'Overrides saved' });
  return (
    <FormDialog form={form} onClose={onClose} title="Edit overrides" submit="Save">
      <Field label="Allowed" name="allow" hint="Such as post.read, post.*, *.read or *.">
        <TagInput value={allow} onChange={setAllow} placeholder="Type a permission and press Enter" />
      </Field>
      <Field
        label="Denied"
        name="deny"
        hint="A denial outranks every role. A rule that asks for no permission still holds."
      >
        <TagInput value={deny} onChange={setDeny} placeholder="Type a permission and press Enter" />
      </Field>
    </FormDialog>
  );
}

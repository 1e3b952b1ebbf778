import { useState, type ReactNode } from 'react';
import { refreshControl, useTenant } from '../api/index.ts';
import { Button, Card, Form, FormError, Input, Stack, Submit, useForm, useUnsavedGuard } from '../kit/index.ts';
import type { Settings } from './settings.ts';

interface DraftCardProps<Value> {
  readonly title: string;
  readonly description?: ReactNode;
  readonly saved: Value;
  /** Is given only what was changed, so that it undoes nobody else's change. */
  readonly save: (changes: Partial<Value>) => Promise<unknown>;
  /** Asks before unsaved changes are left behind. A router has one such guard, so it is for a card that is alone. */
  readonly guarded?: boolean;
  readonly children: (value: Value, change: (changes: Partial<Value>) => void) => ReactNode;
}

function Guard({ dirty }: { readonly dirty: boolean }): ReactNode {
  return useUnsavedGuard(dirty, (from, to) => from.pathname + from.search !== to.pathname + to.search);
}

export function DraftCard<Value extends object>(props: DraftCardProps<Value>): ReactNode {
  const { title, description, saved, save, guarded, children } = props;
  const { canWrite } = useTenant();
  const [changes, setChanges] = useState<Partial<Value>>({});
  const value = { ...saved, ...changes };
  const dirty = JSON.stringify(value) !== JSON.stringify(saved);
  const form = useForm(() => save(changes), {
    success: `${title} saved`,
    onSuccess: async () => {
      await refreshControl();
      setChanges((latest) => (latest === changes ? {} : latest));
    },
  });
  function discard(): void {
    setChanges({});
    form.reset();
  }
  // Save is never disabled: pressing it is what ends the entry that is being typed into a list.
  const footer = canWrite && (
    <>
      {dirty && (
        <Button variant="ghost" onClick={discard}>
          Discard
        </Button>
      )}
      <Submit variant={dirty ? 'primary' : 'secondary'}>Save</Submit>
    </>
  );
  return (
    <Form bare form={form}>
      <Card title={title} description={description} footer={footer}>
        <FormError />
        <fieldset disabled={!canWrite}>
          <Stack>{children(value, (more) => setChanges((earlier) => ({ ...earlier, ...more })))}</Stack>
        </fieldset>
      </Card>
      {guarded && <Guard dirty={dirty} />}
    </Form>
  );
}

type SettingsCardProps<Name extends keyof Settings> = Omit<DraftCardProps<Settings[Name]>, 'saved' | 'save'> & {
  readonly settings: Settings;
  readonly section: Name;
};

export function SettingsCard<Name extends keyof Settings>(props: SettingsCardProps<Name>): ReactNode {
  const { settings, section, ...card } = props;
  const { admin } = useTenant();
  return (
    <DraftCard
      saved={settings[section]}
      save={(changes) => admin.patch('/settings', { [section]: changes })}
      {...card}
    />
  );
}

interface CountProps {
  readonly value: number | null;
  readonly onChange: (value: number | null) => void;
  readonly placeholder: string;
}

/** Empty stands for null, which restores the default. */
export function CountInput({ value, onChange, placeholder }: CountProps): ReactNode {
  return (
    <Input
      type="number"
      min={1}
      style={{ maxWidth: 180 }}
      placeholder={placeholder}
      value={value ?? ''}
      onChange={({ target }) => onChange(target.value === '' ? null : target.valueAsNumber)}
    />
  );
}
